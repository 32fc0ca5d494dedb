"""Opening `macro.duckdb` to read. This imports DuckDB alone, which keeps `macro sql` quick."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import duckdb

from macro_assets.common.errors import InputError, StorageError
from macro_assets.common.files import for_shell
from macro_assets.warehouse.layout import FORMAT_VERSION, Folder
from macro_assets.warehouse.schema import TableSpec, literal


def require_database(folder: Folder) -> None:
    if (marker := folder.read_marker()) and marker.format_version < FORMAT_VERSION:
        raise InputError(
            f"{folder.root} is in format {marker.format_version}, from an earlier release. "
            f"`{folder.command('verify')}` migrates it, as does the next run."
        )
    if folder.database.is_file():
        return
    if any(folder.published.glob("????Q?.json")):
        raise StorageError(
            f"There is no {folder.database}. `{folder.command('verify')}` builds it."
        )
    remedy = "Build it with `macro run`, or give another --warehouse."
    if (demo := Folder(folder.root / "demo")).database.is_file():
        remedy += f" For the simulated results, use --warehouse {for_shell(demo.root)}."
    raise InputError(f"There is no {folder.database}. {remedy}")


@contextmanager
def reading(folder: Folder) -> Iterator[duckdb.DuckDBPyConnection]:
    """Connect read-only to the file as it is now, even if another program has locked it."""
    require_database(folder)
    with ExitStack() as stack:
        scratch = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        # Attaching, unlike connecting, never returns this process's view of an older file.
        connection = stack.enter_context(duckdb.connect(config={"temp_directory": str(scratch)}))
        try:
            # A log holds someone's own changes, perhaps to an older file: read without it.
            if folder.database_log.exists() or not _attached(connection, folder.database):
                _attach(connection, shutil.copyfile(folder.database, scratch / "macro.duckdb"))
        except (duckdb.Error, OSError) as error:
            raise StorageError(
                f"{folder.database} does not open ({error}). "
                f"`{folder.command('verify')}` rebuilds it."
            ) from error
        yield connection


def is_misread_by_duckdb(path: Path) -> bool:
    """Return whether DuckDB would take a ? in the path for a query, or a backslash for a slash."""
    return "?" in (text := str(path.resolve())) or (os.sep == "/" and "\\" in text)


def attachable(path: Path) -> str:
    """Return the path in SQL, in full, so that no start such as ~ or md: has a meaning."""
    return literal(str(path.resolve()))


def _attached(connection: duckdb.DuckDBPyConnection, path: Path) -> bool:
    if is_misread_by_duckdb(path):
        return False
    try:
        _attach(connection, path)
    except (duckdb.IOException, duckdb.BinderException):
        return False
    return True


def _attach(connection: duckdb.DuckDBPyConnection, path: Path) -> None:
    connection.execute(f"ATTACH {attachable(path)} AS macro (READ_ONLY); USE macro")


def insert_rows(connection: duckdb.DuckDBPyConnection, table: TableSpec, rows: Any) -> None:
    """Insert an Arrow table of rows as they are stored, and fill in the derived columns."""
    columns = ", ".join(
        f'{column.derived} AS "{column.name}"' if column.derived else f'"{column.name}"'
        for column in table.columns
        if column.derived or column.name in rows.column_names
    )
    connection.register("incoming", rows)
    connection.execute(f"INSERT INTO {table.name} BY NAME SELECT {columns} FROM incoming")
    connection.unregister("incoming")
