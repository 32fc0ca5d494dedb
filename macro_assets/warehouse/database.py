"""Building `macro.duckdb` beside the old one and renaming it into place.

Even a read-only session locks a writer out of a DuckDB file, so the published file is never
opened for writing. A new one starts as a copy of it, and only the vintages that changed are loaded.
"""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import duckdb
import pyarrow as pa

from macro_assets.common.errors import StorageError
from macro_assets.common.files import partial_path, remove_partials
from macro_assets.warehouse.connection import attachable, is_misread_by_duckdb
from macro_assets.warehouse.editions import all_editions, read_edition
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.locks import holding
from macro_assets.warehouse.manifest import Manifest, standing_manifests
from macro_assets.warehouse.parquet import conform
from macro_assets.warehouse.records import digest
from macro_assets.warehouse.rows import edition_rows, vintage_rows
from macro_assets.warehouse.schema import EDITION, Schema, TableSpec
from macro_assets.warehouse.swap import finish_swap, is_last_built, last_built, swap_in


def refresh_database(folder: Folder, schema: Schema, *, from_scratch: bool = False) -> bool:
    """Bring the database into line with the manifests, and return whether it had to change."""
    with holding(folder, "publish"):
        folder.read_marker()  # refuses a newer format
        remove_partials(folder.root, folder.database.name)
        shared = {
            table.name: conform(table, table.load(folder.root))
            for table in schema.declared
            if table.load
        }
        manifests = standing_manifests(folder)
        wanted: dict[str, Any] = {
            "schema": digest(
                [schema.ddl(), [each.columns for each in schema.declared], schema.units]
            ),
            "shared": digest({name: rows.to_pydict() for name, rows in shared.items()}),
            "vintages": {name: _vintage_checksum(each, schema) for name, each in manifests.items()},
            "editions": {str(x.number): digest(x.model_dump_json()) for x in all_editions(folder)},
        }
        held = {} if from_scratch else last_built(folder)
        is_current = all(held.get(key) == value for key, value in wanted.items())
        if is_current and not folder.database_log.exists():
            if is_last_built(folder, folder.database):
                return False
            if is_last_built(folder, folder.waiting_database):
                finish_swap(folder)
                return True
        partial = partial_path(folder.database)
        try:
            with _at_a_plain_path(partial) as path:
                reusable = held.get("schema") == wanted["schema"] and _copy(folder, path)
                kept = held if reusable else None
                _build(folder, schema, path, kept, wanted, shared, manifests)
            swap_in(folder, partial, wanted)
        except (
            OSError,
            duckdb.IOException,
            duckdb.FatalException,
            duckdb.TransactionException,
        ) as error:
            raise StorageError(
                f"Could not write {folder.database}: {error}. The published file is unchanged; "
                "free some space or fix permissions, then run "
                f"`{folder.command('run --only publish')}`."
            ) from error
        finally:
            remove_partials(folder.root, folder.database.name)
        return True


@contextmanager
def _at_a_plain_path(partial: Path) -> Iterator[Path]:
    """Yield `partial`, or if DuckDB cannot write there, a temporary file that is then copied in."""
    if not is_misread_by_duckdb(partial):
        yield partial
        return
    with tempfile.TemporaryDirectory() as scratch:
        yield (path := Path(scratch, "macro.duckdb"))
        shutil.copyfile(path, partial)


def _vintage_checksum(manifest: Manifest, schema: Schema) -> str:
    """Return a checksum of all that a vintage's rows follow from."""
    present = schema.present
    judged_by = present and [present.default_settings, *map(present.code_version, manifest.results)]
    return digest([manifest.model_dump_json(), judged_by])


def _copy(folder: Folder, partial: Path) -> bool:
    """Copy the published file, or return False if it is gone or is no longer what was built."""
    with suppress(FileNotFoundError, PermissionError):
        if is_last_built(folder, shutil.copyfile(folder.database, partial)):
            return True
    partial.unlink(missing_ok=True)
    return False


def _build(
    folder: Folder,
    schema: Schema,
    path: Path,
    held: dict[str, Any] | None,
    wanted: dict[str, Any],
    shared: dict[str, pa.Table],
    manifests: dict[str, Manifest],
) -> None:
    def unmatched(
        these: dict[str, Any] | None, those: dict[str, Any] | None, kind: str
    ) -> list[str]:
        ours, theirs = ((each or {}).get(kind, {}) for each in (these, those))
        return [name for name, checksum in ours.items() if theirs.get(name) != checksum]

    with duckdb.connect() as connection:
        connection.execute(f"ATTACH {attachable(path)} AS macro (STORAGE_VERSION 'v1.0.0')")
        connection.execute("USE macro")
        connection.execute("BEGIN")
        if held is None:
            connection.execute(";".join(schema.ddl()))
        for table in schema.declared if held is not None else ():
            if table.load:
                connection.execute(f"DELETE FROM {table.name}")
            column = "edition" if EDITION in table.columns else "vintage"
            for outdated in () if table.load else unmatched(held, wanted, f"{column}s"):
                connection.execute(f"DELETE FROM {table.name} WHERE {column} = ?", [outdated])
        connection.execute("COMMIT; BEGIN")
        for name, rows in shared.items():
            _insert(connection, schema.tables[name], rows)
        for number in unmatched(wanted, held, "editions"):
            for name, rows in edition_rows(
                folder, read_edition(folder, int(number)), schema
            ).items():
                _insert(connection, schema.tables[name], rows)
        for vintage in unmatched(wanted, held, "vintages"):
            for name, rows in vintage_rows(folder, manifests[vintage], schema).items():
                try:
                    _insert(connection, schema.tables[name], rows)
                except duckdb.ConstraintException:
                    remedy = folder.command(f"run --only publish --vintage {vintage}")
                    raise StorageError(
                        f"Two results of vintage {vintage} write the same row of {name}, so "
                        f"{folder.database} is unchanged. `{remedy}` settles which one stands."
                    ) from None
        connection.execute("COMMIT; CHECKPOINT macro")


def _insert(connection: duckdb.DuckDBPyConnection, table: TableSpec, rows: pa.Table) -> None:
    columns = ", ".join(
        f'{column.derived} AS "{column.name}"' if column.derived else f'"{column.name}"'
        for column in table.columns
        if column.derived or column.name in rows.column_names
    )
    connection.register("incoming", rows)
    connection.execute(f"INSERT INTO {table.name} BY NAME SELECT {columns} FROM incoming")
    connection.unregister("incoming")
