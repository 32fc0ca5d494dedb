"""This package reads the ABS release calendar, and remembers what it listed."""
