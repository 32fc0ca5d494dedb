"""The VAR and its forecasts."""
