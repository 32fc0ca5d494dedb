"""What the estimated model implies for paths of the cash rate. Scenarios are not forecasts."""
