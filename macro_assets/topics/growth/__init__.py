"""Growth accounting."""
