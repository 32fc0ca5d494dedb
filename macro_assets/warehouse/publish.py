"""Publishing one vintage."""

from macro_assets.common.errors import InputError
from macro_assets.common.files import write_bytes
from macro_assets.warehouse.database import refresh_database
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.locks import holding
from macro_assets.warehouse.manifest import Manifest, advance, manifest_path, read_manifest
from macro_assets.warehouse.records import now
from macro_assets.warehouse.store import Store


def publish(folder: Folder, vintage: str) -> Manifest:
    """The manifest is written first and the database follows from it, so either may be retried."""
    store = Store(folder, vintage)
    with holding(folder, vintage), holding(folder, "publish"):
        when, old = now(), read_manifest(folder, vintage)
        new = advance(old or Manifest(vintage=vintage, kind="", published_at=when), store, when)
        if not new.kind:
            raise InputError(
                f"Vintage {vintage} has no complete set of source series to publish. Build it with "
                f"`macro run --vintage {vintage}`."
            )
        if new != old:
            write_bytes(manifest_path(folder, vintage), new.model_dump_json(indent=1).encode())
        refresh_database(folder)
        store.remove_unused(new.files)
    return new
