"""What every forecasting model has in common: its draws, their rows, and pooling."""
