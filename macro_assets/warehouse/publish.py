"""Publishing one vintage."""

from collections.abc import Collection

from macro_assets.common.errors import InputError
from macro_assets.common.files import remove_partials
from macro_assets.warehouse.database import refresh_database
from macro_assets.warehouse.estimate_backups import mend_estimates
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.locks import holding
from macro_assets.warehouse.manifest import Manifest, read_manifest, without, write_manifest
from macro_assets.warehouse.raw import note_listing
from macro_assets.warehouse.records import now
from macro_assets.warehouse.row_conflicts import advance_without_conflicts
from macro_assets.warehouse.schema import Schema
from macro_assets.warehouse.store import Store, verified_path


def publish(
    folder: Folder,
    vintage: str,
    schema: Schema,
    retired: Collection[str] = (),
    only: Collection[str] | None = None,
) -> Manifest:
    """Write the manifest and then the database that follows from it, so either may be retried.

    Results that are `retired` stop being published, and their estimates become history. With
    `only`, the newest attempts at all other assets are left unpublished.
    """
    store = Store(folder, vintage)
    with holding(folder, vintage), holding(folder, "publish"):
        when, old = now(), read_manifest(folder, vintage)
        if old:
            mend_estimates(folder, old)
        for asset in retired:
            store.forget(asset)
        kept = without(old or Manifest(vintage=vintage, kind="", published_at=when), retired, when)
        new = advance_without_conflicts(kept, store, when, schema, only)
        if not new.kind:
            raise InputError(
                f"Vintage {vintage} has no complete set of source series to publish. Build it with "
                f"`macro run --vintage {vintage}`."
            )
        mend_estimates(folder, new)
        if new != old:
            # A manifest that the database cannot be built from would stop every other vintage too.
            for file in set(new.files) - set(old.files if old and only else ()):
                if file.path.endswith(".parquet"):
                    verified_path(folder, file)
            write_manifest(folder, new)
        for each in new.results.values():
            if listing := each.record.details.get("listing"):
                note_listing(folder, vintage, listing)
        refresh_database(folder, schema)
        store.remove_unused(new.files)
        remove_partials(folder.published / "estimates" / vintage)
        remove_leftovers(folder)
    return new


_HOUR = 3600


def remove_leftovers(folder: Folder) -> None:
    """Delete half-written files. A vintage's own folders are left to its next publication."""
    with holding(folder, "publish"):
        remove_partials(folder.root, folder.marker.name)
        for place in (folder.published, folder.set_aside):
            remove_partials(place)
    with holding(folder, "raw"):
        for place in (folder.raw, *folder.raw.glob("*/")):
            remove_partials(place)
    # No lock covers the rest, so only its age shows that a file has been abandoned.
    for place in (folder.root, *folder.root.glob("*/"), *folder.cache.glob("*/")):
        remove_partials(place, older_than=_HOUR)
