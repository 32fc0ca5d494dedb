"""Forecast variables, the pool, updates and backtests. Nothing here names a model."""
