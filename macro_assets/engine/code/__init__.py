"""Which code is behind a result."""
