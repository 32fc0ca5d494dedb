"""Saying so when the current edition is not the answer to the newest files."""

from contextlib import suppress

import duckdb

from macro_assets.engine.intake import SOURCE_ASSET
from macro_assets.sources.catalog import BY_NAME
from macro_assets.topics import POOL
from macro_assets.topics.update.files import request_in_force
from macro_assets.warehouse.connection import reading
from macro_assets.warehouse.editions import EDITION_ASSET, Edition, current_edition
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.manifest import read_manifest
from macro_assets.warehouse.store import Store

LATEST_DATA, CPI_CLASSES, CPI_NOWCAST = "latest_data", "cpi_classes", "cpi_nowcast"


def refit_asset(model: str) -> str:
    return f"edition_{model}"


EDITION_STEPS = (
    LATEST_DATA,
    CPI_CLASSES,
    CPI_NOWCAST,
    *(refit_asset(name) + part for name in POOL for part in ("_inputs", "")),
    EDITION_ASSET,
)


def why_behind(folder: Folder) -> str | None:
    """Describe a later run or update that failed, was stopped, or has yet to make an edition."""
    if (edition := current_edition(folder)) is None:
        return None
    if (shown := _in_database(folder)) != edition.number:
        stands = f"Edition {shown} stands." if shown else "No edition is shown."
        command = folder.command("update --source kept")
        return f"{stands} Publishing edition {edition.number} is unfinished: run `{command}`."
    stands = f"Edition {edition.number} stands."
    for vintage in (each for each in folder.vintages()[::-1] if each >= edition.vintage):
        store = Store(folder, vintage)
        attempts = {x: each for x in (*POOL, *EDITION_STEPS) if (each := store.record(x))}
        if failed := [name for name, each in attempts.items() if not each.passed]:
            return f"{stands} The newest attempt at {failed[0]}, for vintage {vintage}, failed."
        if any(each.waits_for for each in attempts.values()):
            continue
        if _is_unfinished(store, edition):
            command = folder.command(f"run --source kept --vintage {vintage}")
            return f"{stands} The work since, on vintage {vintage}, is unfinished: run `{command}`."
    return None


def _in_database(folder: Folder) -> int | None:
    """Return the edition that readers see, which a kill can leave behind the edition files."""
    if not folder.database.is_file():
        return None
    with reading(folder) as connection, suppress(duckdb.CatalogException):
        [(number,)] = connection.sql(
            "SELECT max(edition) FROM editions WHERE NOT withdrawn"
        ).fetchall()
        return number
    return None


def _is_unfinished(store: Store, edition: Edition) -> bool:
    """Tell whether a vintage has been given figures that no published edition has seen."""
    sources, manifest = store.record(SOURCE_ASSET), read_manifest(store.folder, store.vintage)
    results = manifest.results if manifest else {}
    made, read = results.get(EDITION_ASSET), results.get(LATEST_DATA)
    if made and (made.stale_reason or made.record.details.get("follows", 0) >= edition.number):
        return True
    if read and not read.record.tables:
        return False  # it was of the past
    later_files = request_in_force(store.folder, store.vintage).listing
    if later_files and later_files != (read and read.record.details.get("files")):
        return True
    held, seen = sources.details.get("held", {}) if sources else {}, edition.record.details["ends"]
    return any(held.get(BY_NAME[name].series_id, "") > end for name, end in seen.items())
