"""Bringing a warehouse from an earlier release up to this one's format."""

import shutil
from collections.abc import Callable
from contextlib import ExitStack

from macro_assets.common.files import partial_path, remove_partials
from macro_assets.warehouse.database import refresh_database
from macro_assets.warehouse.layout import FORMAT_VERSION, Folder, Marker
from macro_assets.warehouse.locks import holding, progress
from macro_assets.warehouse.schema import Schema

MIGRATIONS: dict[int, Callable[[Folder], None]] = {}
"""Each step takes a format to the next. A step that is killed runs again from its start, so it
must cope with its own half-done work. It writes new files and never edits a checksummed one."""


def upgrade(folder: Folder, schema: Schema) -> None:
    """Migrate an older warehouse, and refuse a newer one. The caller must hold no lock."""
    if not _outdated_marker(folder):
        return
    with ExitStack() as stack:
        for name in (*folder.vintages(), "publish"):
            stack.enter_context(holding(folder, name))
        while marker := _outdated_marker(folder):
            progress.info("Migrating %s from format %s", folder.root, marker.format_version)
            _keep_manifests(folder, marker.format_version)
            MIGRATIONS[marker.format_version](folder)
            folder.mark(Marker(marker.format_version + 1, marker.simulated))
        refresh_database(folder, schema)


def _outdated_marker(folder: Folder) -> Marker | None:
    marker = folder.read_marker()
    return marker if marker and marker.format_version < FORMAT_VERSION else None


def _keep_manifests(folder: Folder, version: int) -> None:
    """Copy the manifests aside, since they are the one part that no rerun can rebuild."""
    target = folder.set_aside / f"published-format-{version}"
    if folder.published.is_dir() and not target.exists():
        remove_partials(folder.set_aside)
        shutil.copytree(folder.published, partial_path(target)).rename(target)
