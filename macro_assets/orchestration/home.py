"""Where Dagster keeps its history. Asking imports no Dagster."""

import os
from pathlib import Path

import yaml

from macro_assets.warehouse.layout import Folder


def home_of(folder: Folder) -> Path:
    """Return DAGSTER_HOME if it is set, or else a folder in the warehouse."""
    return Path(os.environ.get("DAGSTER_HOME") or folder.dagster_home).expanduser().resolve()


def has_default_storage(home: Path) -> bool:
    """Say whether Dagster stores its history in SQLite files under `history/` and `schedules/`."""
    sections = yaml.safe_load((home / "dagster.yaml").read_bytes()) or {}
    if not isinstance(sections, dict):
        raise yaml.YAMLError("it holds no settings")
    return not any("storage" in name for name in sections)
