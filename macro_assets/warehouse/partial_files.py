"""Deleting the half-written files that killed runs leave."""

from macro_assets.common.files import remove_partials
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.locks import holding

_HOUR = 3600


def remove_leftovers(folder: Folder) -> None:
    """Delete half-written files. A vintage's own folders are left to its next publication."""
    with holding(folder, "publish"):
        remove_partials(folder.root, folder.marker.name)
        for place in (folder.published, folder.set_aside, *folder.editions.glob("*/")):
            remove_partials(place)
    with holding(folder, "raw"):
        for place in (folder.raw, *folder.raw.glob("*/")):
            remove_partials(place)
    # No lock covers these, so only its age shows that a file has been abandoned.
    for place in (
        folder.root,
        folder.root / "reports",
        folder.editions,
        folder.cache,
        *folder.cache.glob("*/"),
    ):
        remove_partials(place, older_than=_HOUR)
