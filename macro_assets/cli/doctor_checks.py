"""`macro doctor` looks at the warehouse and the drop folder without writing to either."""

import os
import shutil
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import duckdb
import yaml

from macro_assets.common.errors import MacroError, as_macro_error
from macro_assets.orchestration.home import has_default_storage, home_of
from macro_assets.sources.folder import list_folder
from macro_assets.sources.live.settings import WatchSettings
from macro_assets.warehouse.connection import reading
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.manifest import published_vintages, read_manifest
from macro_assets.warehouse.swap import was_changed

_LEAST_FREE_BYTES = 500_000_000
"""A vintage with its record takes about 200 MB, and publishing needs a second database."""
_CONTENTS = """
    SELECT count(*), max(vintage), (SELECT count_if(stale) FROM results),
           (SELECT count(DISTINCT (vintage, asset)) FROM checks WHERE blocking AND NOT passed)
    FROM vintages
"""


@dataclass(frozen=True)
class LocalCheck:
    subject: str
    text: str
    passed: bool = True


def check_warehouse(warehouse: Path) -> Iterator[LocalCheck]:
    folder = Folder(warehouse)
    for subject, check in (("Warehouse", _contents), ("Disk", _disk), ("Dagster", _dagster)):
        try:
            yield LocalCheck(subject, *check(folder))
        except (MacroError, OSError) as error:
            yield LocalCheck(subject, str(as_macro_error(error)), passed=False)


def check_drop_folder(watch: WatchSettings) -> Iterator[LocalCheck]:
    if not watch.drop_folder:
        return
    drop = Path(watch.drop_folder).expanduser()
    try:
        if drop.is_dir():
            yield LocalCheck("Drop folder", f"{drop} holds {len(list_folder(drop))} files.")
        else:
            yield LocalCheck("Drop folder", f"{drop} is no folder. Create it.", passed=False)
    except (MacroError, OSError) as error:
        yield LocalCheck("Drop folder", str(as_macro_error(error)), passed=False)


def _contents(folder: Folder) -> tuple[str, bool]:
    marker, vintages = folder.read_marker(), published_vintages(folder)
    if marker is None or not vintages:
        return f"{folder.root} has no published results yet.", True
    for vintage in vintages:
        read_manifest(folder, vintage)
    rebuild = f"`{folder.command('verify')}` rebuilds it."
    try:
        with reading(folder) as connection:
            [(count, newest, stale, failed)] = connection.execute(_CONTENTS).fetchall()
    except duckdb.Error:
        return f"{folder.database} cannot be queried. {rebuild}", False
    if was_changed(folder):
        return f"{folder.database} has changed since it was published. {rebuild}", False
    kind = "simulated" if marker.simulated else "real"
    text = (
        f"{folder.root} holds {kind} results in format {marker.format_version}. Vintages: {count}, "
        f"to {newest}. Stale results: {stale or 0}. Failed assets: {failed}."
    )
    return (f"{text} `{folder.command('status')}` says why.", False) if failed else (text, True)


def _disk(folder: Folder) -> tuple[str, bool]:
    root = folder.root.absolute()
    nearest = next(each for each in (root, *root.parents) if each.exists())
    if not (nearest.is_dir() and os.access(nearest, os.W_OK)):
        return f"{nearest} is no folder that can be written to. Give another --warehouse.", False
    free = shutil.disk_usage(nearest).free
    if free < _LEAST_FREE_BYTES:
        return f"Only {free / 1e6:,.0f} MB is free. Free some space before the next run.", False
    return f"writable, with {free / 1e9:,.1f} GB free.", True


def _dagster(folder: Folder) -> tuple[str, bool]:
    home = home_of(folder)
    if not (home / "dagster.yaml").exists():
        return "it has not run here yet.", True
    try:
        storage = "SQLite" if has_default_storage(home) else "the storage named in dagster.yaml"
    except yaml.YAMLError:  # its message would quote the file, which may hold a password
        return f"{home / 'dagster.yaml'} is not valid. Delete it to get the default back.", False
    return f"its history is kept in {storage}.", True
