"""The model to quote: its estimates, forecasts and responses."""
