"""Stored files, the DuckDB schema, publishing and the Python reader."""
