"""Inflation expectations."""
