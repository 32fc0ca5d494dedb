"""Steps, recipes, intake and running. It knows neither Dagster nor any one model."""
