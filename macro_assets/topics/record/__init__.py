"""The track record, which is built only on request."""
