"""These layouts hold other people's forecasts and market curves, which enter no model."""
