"""Building `macro.duckdb` beside the old one and renaming it into place.

Even a read-only session locks a writer out of a DuckDB file, so the published file is never
opened for writing. A new one starts as a copy of it, and only the rows that changed are loaded.
"""

import json
import shutil
import tempfile
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import duckdb

from macro_assets.common.errors import StorageError
from macro_assets.common.files import partial_path, remove_partials
from macro_assets.warehouse.connection import attachable, insert_rows, is_misread_by_duckdb
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.locks import holding
from macro_assets.warehouse.manifest import standing_manifests
from macro_assets.warehouse.parquet import conform
from macro_assets.warehouse.records import digest
from macro_assets.warehouse.rows import vintage_groups
from macro_assets.warehouse.schema import RowGroup, Schema, TableSpec
from macro_assets.warehouse.swap import finish_swap, is_last_built, last_built, swap_in

# Each table and key takes whole blocks, and the usual size is sixteen times this.
_FILE_OPTIONS = "STORAGE_VERSION 'v1.0.0', BLOCK_SIZE 16384"


def refresh_database(folder: Folder, schema: Schema, *, from_scratch: bool = False) -> bool:
    """Bring the database into line with the manifests, and return whether it had to change."""
    with holding(folder, "publish"):
        folder.read_marker()  # refuses a newer format
        remove_partials(folder.root, folder.database.name)
        groups = {json.dumps([each.table, each.where]): each for each in _groups(folder, schema)}
        wanted: dict[str, Any] = {
            "schema": digest(
                [schema.ddl(), [each.columns for each in schema.declared], schema.units]
            ),
            "groups": {key: each.checksum for key, each in groups.items()},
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
                _build(folder, schema, path, held["groups"] if reusable else None, groups)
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


def _groups(folder: Folder, schema: Schema) -> Iterator[RowGroup]:
    for table in schema.declared:
        if table.load:
            rows = conform(table, table.load(folder.root))
            yield RowGroup(table.name, {}, digest(rows.to_pydict()), rows.combine_chunks)
    for archive in schema.archives:
        yield from archive.row_groups(folder, schema)
    for manifest in standing_manifests(folder).values():
        yield from vintage_groups(folder, manifest, schema)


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
    held: Mapping[str, str] | None,
    groups: Mapping[str, RowGroup],
) -> None:
    """Bring the file at `path` from the groups that it has, by checksum, to those wanted."""
    kept = {key for key, group in groups.items() if held and held.get(key) == group.checksum}
    outdated: dict[str, list[dict[str, Any]]] = defaultdict(list)
    for table, where in map(json.loads, set(held or ()) - kept):
        outdated[table].append(where)
    with duckdb.connect() as connection:
        connection.execute(f"ATTACH {attachable(path)} AS macro ({_FILE_OPTIONS})")
        connection.execute("USE macro; BEGIN")
        if held is None:
            connection.execute(";".join(schema.ddl()))
        for table, conditions in outdated.items():
            _remove(connection, schema.tables[table], conditions)
        for group in (each for key, each in groups.items() if key not in kept):
            try:
                insert_rows(connection, schema.tables[group.table], group.load())
            except duckdb.ConstraintException:
                vintage = group.where.get("vintage")
                remedy = folder.command(f"run --only publish --vintage {vintage}")
                raise StorageError(
                    f"Two results of vintage {vintage} write the same row of {group.table}, so "
                    f"{folder.database} is unchanged. `{remedy}` settles which one stands."
                ) from None
        connection.execute("COMMIT; CHECKPOINT macro")


def _remove(
    connection: duckdb.DuckDBPyConnection, table: TableSpec, conditions: list[dict[str, Any]]
) -> None:
    """Make the table again without these rows. DuckDB never frees rows deleted under a key."""
    matches = (" AND ".join(["true", *(f"{name} = ?" for name in each)]) for each in conditions)
    values = [value for each in conditions for value in each.values()]
    others = f"FROM {table.name} WHERE NOT ({' OR '.join(matches)})"
    connection.execute(f"CREATE OR REPLACE TEMP TABLE others AS {others}", values)
    statements = [f"DROP TABLE {table.name}", *table.ddl(), f"INSERT INTO {table.name} FROM others"]
    connection.execute(";".join(statements))
