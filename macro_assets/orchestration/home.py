"""Where Dagster keeps its history. Asking imports no Dagster."""

import hashlib
import os
import re
from contextlib import suppress
from pathlib import Path

import platformdirs
import yaml

from macro_assets.common.errors import InputError
from macro_assets.warehouse.layout import Folder

_SPECIAL_IN_A_GLOB_OR_URL = re.compile(r"[\[*?#]|%[0-9A-Fa-f]{2}")


def home_of(folder: Folder) -> Path:
    """Return DAGSTER_HOME if it is set, or else a folder in the warehouse."""
    return Path(os.environ.get("DAGSTER_HOME") or folder.dagster_home).expanduser().resolve()


def path_for_dagster(home: Path) -> Path:
    """Return `home`, or a link to it if Dagster would misread its name.

    Dagster finds `dagster.yaml` by a glob and its SQLite files by URLs, and escapes neither. It
    would ignore our settings, send telemetry, or keep its history somewhere else.
    """
    special = _SPECIAL_IN_A_GLOB_OR_URL.search(str(home))
    if special is None:
        return home
    links = platformdirs.user_cache_path("macro_assets") / "dagster_homes"
    link = links / hashlib.sha256(os.fsencode(home)).hexdigest()[:16]
    if not _SPECIAL_IN_A_GLOB_OR_URL.search(str(link)):
        with suppress(OSError):  # an earlier run made it, or else the error below is raised
            links.mkdir(parents=True, exist_ok=True)
            link.symlink_to(home, target_is_directory=True)
        if link.resolve() == home.resolve():
            return link
    raise InputError(
        f"Dagster cannot use {home}, because of the {special[0]} in it, and no link to it could be "
        f"made in {links}. Set DAGSTER_HOME to a folder with no [, *, ?, # or % in its path."
    )


def has_default_storage(home: Path) -> bool:
    """Say whether Dagster stores its history in SQLite files under `history/` and `schedules/`."""
    sections = yaml.safe_load((home / "dagster.yaml").read_bytes()) or {}
    if not isinstance(sections, dict):
        raise yaml.YAMLError("it holds no settings")
    return not any("storage" in name for name in sections)
