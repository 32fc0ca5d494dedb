"""The Dagster side: assets, checks, jobs, sensors, resources and the cluster."""
