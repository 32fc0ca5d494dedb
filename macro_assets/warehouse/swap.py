"""Putting a new `macro.duckdb` in place, and knowing whether the one there is still ours."""

import hashlib
import json
import os
import shutil
from contextlib import suppress
from pathlib import Path
from typing import Any

from macro_assets.common.errors import StorageError
from macro_assets.common.files import commit, replacing, sha256_of, write_bytes
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.locks import progress


def last_built(folder: Folder) -> dict[str, Any]:
    """Return the checksum of the newest database that was built, and what went into it."""
    with suppress(OSError, ValueError, TypeError):
        return dict(json.loads((folder.published / "database.json").read_bytes()))
    return {}


def is_last_built(folder: Folder, path: Path) -> bool:
    with suppress(OSError):
        return sha256_of(path) == last_built(folder).get("sha256")
    return False


def was_changed(folder: Folder) -> bool:
    """Say whether the published file is damaged, or someone has written to it."""
    if not folder.database.exists():
        return False
    built = last_built(folder)
    ours = (built.get("sha256"), built.get("replaces"))
    return folder.database_log.exists() or sha256_of(folder.database) not in ours


def swap_in(folder: Folder, new: Path, contents: dict[str, Any]) -> None:
    """Swap a new database in, under the `publish` lock. A note comes first, in case of a kill."""
    commit(new, folder.waiting_database)
    note = contents | {"sha256": sha256_of(folder.waiting_database)}
    with suppress(OSError):  # none yet, or Windows will not let us read it
        note["replaces"] = None if was_changed(folder) else sha256_of(folder.database)
    write_bytes(folder.published / "database.json", json.dumps(note, indent=1).encode())
    finish_swap(folder)


def finish_swap(folder: Folder) -> None:
    try:
        if was_changed(folder):
            _set_aside(folder)
        # DuckDB would replay a log of changes to the old file into the new one.
        folder.database_log.unlink(missing_ok=True)
        folder.waiting_database.replace(folder.database)
    except PermissionError as error:
        raise StorageError(
            f"The system would not replace {folder.database}, which a program has open. Close it "
            "in every DuckDB session, notebook or BI tool, on every machine, then run "
            f"`{folder.command('run --only publish')}`. The new results are kept in "
            f"{folder.waiting_database}."
        ) from error


def _set_aside(folder: Folder) -> None:
    """Keep a changed database, which may hold an analyst's tables. Open sessions go on in it."""
    files = [path for path in (folder.database, folder.database_log) if path.exists()]
    name = hashlib.sha256("".join(map(sha256_of, files)).encode()).hexdigest()[:12]
    for path in files:
        with replacing(folder.set_aside / f"{name}.{path.name}") as partial:
            try:
                os.link(path, partial)
            except OSError:
                shutil.copyfile(path, partial)
    progress.info(
        "%s was changed after it was published. That copy is now %s",
        folder.database,
        folder.set_aside / f"{name}.{folder.database.name}",
    )
