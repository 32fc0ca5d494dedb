"""Building `macro.duckdb` beside the old one and renaming it into place.

Even a read-only session locks a writer out of a DuckDB file, so the published file is never
opened for writing. A new one starts as a copy of it, and only the vintages that changed are loaded.
"""

import json
import shutil
from contextlib import suppress
from pathlib import Path
from typing import Any

import duckdb
import pyarrow as pa

from macro_assets.common.errors import StorageError
from macro_assets.common.files import commit, partial_path, sha256_of, write_bytes
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.locks import holding
from macro_assets.warehouse.manifest import manifest_path, published_vintages, read_manifest
from macro_assets.warehouse.parquet import conform
from macro_assets.warehouse.records import digest
from macro_assets.warehouse.rows import vintage_rows
from macro_assets.warehouse.schema import Table, View, literal
from macro_assets.warehouse.tables import TABLES, VIEWS


def refresh_database(folder: Folder, *, from_scratch: bool = False) -> bool:
    """Bring the database into line with the manifests; returns whether it had to change."""
    with holding(folder, "publish"):
        for leftover in folder.root.glob(f".{folder.database.name}.*"):
            with suppress(OSError):
                leftover.unlink()
        shared = {
            table.name: conform(table, table.load(folder.root))
            for table in TABLES.values()
            if table.load
        }
        wanted: dict[str, Any] = {
            "schema": digest([_ddl(), [each.columns for each in TABLES.values()]]),
            "shared": digest({name: rows.to_pydict() for name, rows in shared.items()}),
            "vintages": {
                vintage: sha256_of(manifest_path(folder, vintage))
                for vintage in published_vintages(folder)
            },
        }
        held = {} if from_scratch else _contents(folder)
        if all(held.get(key) == value for key, value in wanted.items()):
            return False
        partial = partial_path(folder.database)
        try:
            reusable = held.get("schema") == wanted["schema"] and _copy(folder, held, partial)
            _build(folder, partial, held["vintages"] if reusable else None, wanted, shared)
            wanted["sha256"] = sha256_of(partial)
            _swap(folder, partial)
        except (
            OSError,
            duckdb.IOException,
            duckdb.FatalException,
            duckdb.TransactionException,
        ) as error:
            raise StorageError(
                f"Could not write {folder.database}: {error}. The published file is unchanged; "
                "free some space or fix permissions, then run `macro run --only publish`."
            ) from error
        finally:
            partial.unlink(missing_ok=True)
        write_bytes(_contents_path(folder), json.dumps(wanted, indent=1).encode())
        return True


def _ddl() -> list[str]:
    relations: list[Table | View] = [*TABLES.values(), *VIEWS]
    return [statement for each in relations for statement in each.ddl()]


def _contents_path(folder: Folder) -> Path:
    return folder.published / "database.json"


def _contents(folder: Folder) -> dict[str, Any]:
    """What the database holds; nothing, if anyone has written to it since it was built."""
    with suppress(OSError, ValueError, KeyError):
        contents = json.loads(_contents_path(folder).read_text())
        if contents["sha256"] == sha256_of(folder.database) and not _log_of(folder).exists():
            return dict(contents)
    return {}


def _copy(folder: Folder, held: dict[str, Any], partial: Path) -> bool:
    shutil.copyfile(folder.database, partial)
    if sha256_of(partial) == held["sha256"]:
        return True
    partial.unlink()
    return False


def _build(
    folder: Folder,
    path: Path,
    held: dict[str, str] | None,
    wanted: dict[str, Any],
    shared: dict[str, pa.Table],
) -> None:
    outdated = [v for v, checksum in (held or {}).items() if wanted["vintages"].get(v) != checksum]
    absent = [v for v, checksum in wanted["vintages"].items() if (held or {}).get(v) != checksum]
    with duckdb.connect() as connection:
        connection.execute(f"ATTACH {literal(str(path))} AS macro (STORAGE_VERSION 'v1.0.0')")
        connection.execute("USE macro")
        connection.execute("BEGIN")
        if held is None:
            connection.execute(";".join(_ddl()))
        for table in TABLES.values() if held is not None else ():
            if table.load:
                connection.execute(f"DELETE FROM {table.name}")
            for vintage in () if table.load else outdated:
                connection.execute(f"DELETE FROM {table.name} WHERE vintage = ?", [vintage])
        connection.execute("COMMIT; BEGIN")
        for name, rows in shared.items():
            _insert(connection, TABLES[name], rows)
        for vintage in absent:
            manifest = read_manifest(folder, vintage)
            for name, rows in vintage_rows(folder, manifest).items() if manifest else ():
                _insert(connection, TABLES[name], rows)
        connection.execute("COMMIT; CHECKPOINT macro")


def _insert(connection: duckdb.DuckDBPyConnection, table: Table, rows: pa.Table) -> None:
    columns = ", ".join(
        f'{column.derived} AS "{column.name}"' if column.derived else f'"{column.name}"'
        for column in table.columns
        if column.derived or column.name in rows.column_names
    )
    connection.register("incoming", rows)
    connection.execute(f"INSERT INTO {table.name} BY NAME SELECT {columns} FROM incoming")
    connection.unregister("incoming")


def _log_of(folder: Folder) -> Path:
    return folder.database.with_name(f"{folder.database.name}.wal")


def _swap(folder: Folder, partial: Path) -> None:
    waiting = folder.database.with_name(f"{folder.database.name}.new")
    try:
        # A log left by someone who wrote to the old file would make the new one unopenable.
        _log_of(folder).unlink(missing_ok=True)
        commit(partial, folder.database)
    except PermissionError as error:
        partial.replace(waiting)
        raise StorageError(
            f"The system would not replace {folder.database}, which a program has open. Close it "
            "in every DuckDB session, notebook or BI tool, then run `macro run --only publish`. "
            f"The new results are kept in {waiting}."
        ) from error
    with suppress(OSError):
        waiting.unlink(missing_ok=True)
