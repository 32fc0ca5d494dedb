"""The Dagster instance that the command line and the UI share."""

import os
from importlib import resources
from pathlib import Path

import dagster as dg

from macro_assets.common.files import write_bytes
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.locks import holding


def dagster_home(folder: Folder) -> Path:
    """DAGSTER_HOME if it is set, or else a folder in the warehouse. Edits to its YAML stay."""
    home = Path(os.environ.get("DAGSTER_HOME") or folder.dagster_home).expanduser().resolve()
    if not (home / "dagster.yaml").exists():
        shipped = resources.files(__package__).joinpath("dagster.yaml")
        write_bytes(home / "dagster.yaml", shipped.read_bytes())
    return home


def open_instance(folder: Folder) -> dg.DagsterInstance:
    # Two processes that create the instance's tables at once trip over each other.
    with holding(folder, "dagster"):
        instance = dg.DagsterInstance.from_config(str(dagster_home(folder)))
        instance.get_runs_count()
        return instance
