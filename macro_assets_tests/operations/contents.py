"""What a warehouse publishes, in a form that two warehouses can be compared by."""

import sqlite3
from contextlib import closing

import duckdb

from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.manifest import published_vintages, read_manifest
from macro_assets.warehouse.store import is_intact


def contents(warehouse):
    """A checksum of each table, timestamps aside, as a plain client sees it. None if no file."""
    if not (warehouse / "macro.duckdb").exists():
        return None
    listed = """SELECT table_name, string_agg('"' || column_name || '"', ', ' ORDER BY column_index)
        FROM duckdb_columns() SEMI JOIN duckdb_tables() USING (table_oid)
        WHERE data_type != 'TIMESTAMP' GROUP BY 1"""
    with duckdb.connect(warehouse / "macro.duckdb", read_only=True) as connection:
        sums = " UNION ALL ".join(
            f"SELECT '{table}', count(*), sum(hash(row({columns})::VARCHAR)) FROM {table}"
            for table, columns in connection.execute(listed).fetchall()
        )
        posteriors = connection.execute("SELECT posterior_file FROM results").fetchall()
        assert all((warehouse / path).is_file() for (path,) in posteriors if path)
        return {table: tuple(rest) for table, *rest in connection.execute(sums).fetchall()}


def damaged_files(warehouse):
    folder = Folder(warehouse)
    manifests = [read_manifest(folder, vintage) for vintage in published_vintages(folder)]
    return [file.path for each in manifests for file in each.files if not is_intact(folder, file)]


def leftovers(warehouse):
    patterns = ("**/*.partial*", "*.new", "*.wal", "locks/runs/*", "set_aside/*")
    found = [path for pattern in patterns for path in warehouse.glob(pattern)]
    # A download cut short is only removed once it is too old to be another run's.
    return [path for path in found if warehouse / "cache" not in path.parents]


def run_statuses(warehouse):
    """Oldest first, read without opening the instance, which would close lost runs."""
    with closing(sqlite3.connect(warehouse / "dagster" / "history" / "runs.db")) as connection:
        return [status for (status,) in connection.execute("SELECT status FROM runs ORDER BY id")]


def assert_settled(warehouse, expected):
    assert contents(warehouse) == expected
    assert damaged_files(warehouse) == []
    assert leftovers(warehouse) == []
    assert set(run_statuses(warehouse)) <= {"SUCCESS", "FAILURE", "CANCELED"}
