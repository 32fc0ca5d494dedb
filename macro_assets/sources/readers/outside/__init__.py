"""Readers of other people's forecasts, and of the cash rate that markets price."""
