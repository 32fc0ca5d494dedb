"""Inflation regimes."""
