"""The Dagster instance that the command line and the UI share."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import resources
from pathlib import Path

import dagster as dg
import yaml
from sqlalchemy.exc import DBAPIError

from macro_assets.common.errors import InputError, StorageError
from macro_assets.common.files import partial_path, remove_partials, write_bytes
from macro_assets.orchestration.home import has_default_storage, home_of, path_for_dagster
from macro_assets.orchestration.installed import REGISTRY
from macro_assets.orchestration.lost_runs import close_lost_runs
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.locks import holding
from macro_assets.warehouse.migrations import upgrade

_SQLITE_FOLDERS = ("schedules", "history")


def dagster_home(folder: Folder) -> Path:
    """Give the instance the default YAML if it has none. Edits to that stay."""
    home = home_of(folder)
    if not (home / "dagster.yaml").exists():
        shipped = resources.files(__package__).joinpath("dagster.yaml")
        write_bytes(home / "dagster.yaml", shipped.read_bytes())
    return path_for_dagster(home)


def open_instance(folder: Folder) -> dg.DagsterInstance:
    """Ready for work: the warehouse in today's format, and no dead run holding a slot."""
    upgrade(folder, REGISTRY.schema)
    # Two processes that create the instance's tables at once trip over each other.
    with holding(folder, "dagster"), plain_history_errors(folder):
        home = dagster_home(folder)
        try:
            _create_history(home)
            instance = dg.DagsterInstance.from_config(str(home))
        except (yaml.YAMLError, dg.DagsterInvalidConfigError) as error:
            raise InputError(
                f"Dagster cannot use {home_of(folder) / 'dagster.yaml'}: {error}\nCorrect it, or "
                "delete it to get the default back."
            ) from None
        close_lost_runs(instance, folder)
        return instance


def _create_history(home: Path) -> None:
    """Dagster takes half-made SQLite files for whole ones, so they are made apart and moved in."""
    if not has_default_storage(home) or (home / "history").exists():
        return
    remove_partials(home)
    scratch = partial_path(home / "history")
    write_bytes(scratch / "dagster.yaml", b"telemetry: {enabled: false}")
    with dg.DagsterInstance.from_config(str(scratch)) as instance:
        instance.get_runs_count()
    for name in _SQLITE_FOLDERS:
        with suppress(OSError):  # an earlier attempt got this far
            (scratch / name).rename(home / name)
    remove_partials(home)


@contextmanager
def plain_history_errors(folder: Folder) -> Iterator[None]:
    try:
        yield
    except (DBAPIError, sqlite3.Error) as error:
        home = os.environ.get("DAGSTER_HOME") or folder.dagster_home
        raise StorageError(
            f"Dagster could not keep its run history ({getattr(error, 'orig', error)}). Published "
            "results are whole. Free some space and run again. If the history is damaged, delete "
            f"history/ and schedules/ in {home}: they hold no results."
        ) from error
