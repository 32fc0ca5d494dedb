"""Saying so when the current edition is not the answer to the newest files."""

from macro_assets.engine.intake import SOURCE_ASSET
from macro_assets.topics import POOL
from macro_assets.topics.update.files import request_in_force
from macro_assets.warehouse.editions import EDITION_ASSET, current_edition
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.manifest import read_manifest
from macro_assets.warehouse.store import Store

LATEST_DATA = "latest_data"


def refit_asset(model: str) -> str:
    return f"edition_{model}"


EDITION_STEPS = (
    LATEST_DATA,
    *(refit_asset(name) + part for name in POOL for part in ("_inputs", "")),
    EDITION_ASSET,
)


def why_behind(folder: Folder) -> str | None:
    """Describe a later run or update that failed, was stopped, or has yet to make an edition."""
    if (edition := current_edition(folder)) is None:
        return None
    stands = f"Edition {edition.number} stands."
    for vintage in (each for each in folder.vintages()[::-1] if each >= edition.vintage):
        store = Store(folder, vintage)
        attempts = {x: each for x in (*POOL, *EDITION_STEPS) if (each := store.record(x))}
        if failed := [name for name, each in attempts.items() if not each.passed]:
            return f"{stands} The newest attempt at {failed[0]}, for vintage {vintage}, failed."
        if any(each.waits_for for each in attempts.values()) or not store.record(SOURCE_ASSET):
            continue
        manifest, request = read_manifest(folder, vintage), request_in_force(folder, vintage)
        results = manifest.results if manifest else {}
        made = results.get(EDITION_ASSET)
        read = results[LATEST_DATA].record.details.get("read") if LATEST_DATA in results else None
        is_added = made and made.record.details.get("follows", -1) < edition.number
        if not (
            made and is_added and not made.stale_reason and read == [request.base, request.listing]
        ):
            command = folder.command(f"run --source kept --vintage {vintage}")
            return f"{stands} The work since, on vintage {vintage}, is unfinished: run `{command}`."
    return None
