"""Stored files, the DuckDB schema, publishing, and snapshots to read."""
