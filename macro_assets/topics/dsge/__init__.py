"""The New Keynesian model."""
