"""Saying so when the current edition is not the answer to the newest files."""

from collections.abc import Iterator
from contextlib import suppress

import duckdb

from macro_assets.editions.archive import Edition, current_edition
from macro_assets.editions.assets import EDITION_ASSET, EDITION_STEPS, LATEST_DATA
from macro_assets.editions.source_layers import OWN_FILES
from macro_assets.engine.intake import SOURCE_ASSET
from macro_assets.sources.catalog import BY_NAME
from macro_assets.topics import POOL
from macro_assets.warehouse.connection import reading
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.manifest import Manifest, read_manifest
from macro_assets.warehouse.records import Record, digest
from macro_assets.warehouse.store import Store


def why_behind(folder: Folder) -> str | None:
    """Describe a later run or update that failed, was stopped, or has yet to make an edition."""
    if (edition := current_edition(folder)) is None:
        return None
    update = folder.command("update --source kept")
    if (shown := _in_database(folder)) != edition.number:
        stands = f"Edition {shown} stands." if shown else "No edition is shown."
        return f"{stands} Publishing edition {edition.number} is unfinished: run `{update}`."
    stands = f"Edition {edition.number} stands."
    for vintage in (each for each in folder.vintages()[::-1] if each >= edition.vintage):
        store, known = Store(folder, vintage), edition.record.details.get("failed_before", ())
        attempts = store.records((*POOL, *EDITION_STEPS))
        failed = [
            name for name, checksum in failed_attempts(store).items() if checksum not in known
        ]
        failed += [name for name in EDITION_STEPS if name in attempts and not attempts[name].passed]
        if failed:
            return f"{stands} The newest attempt at {failed[0]}, for vintage {vintage}, failed."
        if any(each.waits_for for each in attempts.values()):
            continue
        manifest = read_manifest(folder, vintage)
        unfinished = f"{stands} The work since, on vintage {vintage}, is unfinished: run"
        if manifest and _is_unfinished(manifest, attempts.get(LATEST_DATA), edition):
            return f"{unfinished} `{update}`."
        if _has_unread_files(store, manifest, edition):
            return f"{unfinished} `{folder.command(f'run --source kept --vintage {vintage}')}`."
    return None


def failed_attempts(store: Store) -> dict[str, str]:
    """Return a checksum of each pooled model's newest attempt, if that failed."""
    return {name: digest(x)[:12] for name, x in store.records(POOL).items() if not x.passed}


def is_from_published_fits(manifest: Manifest) -> bool:
    """Say whether the vintage's newest edition was made from the fits that are published now."""
    records = manifest.records
    inputs = records[EDITION_ASSET].recipe.inputs if EDITION_ASSET in records else {}
    return all(name in records and inputs.get(name) == records[name].data_version for name in POOL)


def outputs_behind(folder: Folder, edition: Edition) -> Iterator[str]:
    """Describe the brief and the report, if either is at another edition."""
    outputs = {"brief": folder.brief(edition.vintage), "report": folder.report(edition.vintage)}
    for name, path in outputs.items():
        if not (path.is_file() and f"Edition {edition.number}, ".encode() in path.read_bytes()):
            yield f"The {name} is not of edition {edition.number}. Run `{folder.command(name)}`."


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


def _is_unfinished(manifest: Manifest, read: Record | None, edition: Edition) -> bool:
    """Say whether an update was stopped, or fits have been published that no edition has used."""
    records = manifest.records
    if read and read.tables and OWN_FILES in read.details:
        published = records[LATEST_DATA].details if LATEST_DATA in records else {}
        if read.details[OWN_FILES] != published.get(OWN_FILES):
            return True
    made = records.get(EDITION_ASSET)
    if made is None or not made.tables:
        return False
    is_unstored = made.details["follows"] >= edition.number
    return (
        is_unstored
        or not is_from_published_fits(manifest)
        or made.recipe.inputs[LATEST_DATA] != records[LATEST_DATA].data_version
    )


def _has_unread_files(store: Store, manifest: Manifest | None, edition: Edition) -> bool:
    """Say whether a run has given the vintage later figures than the edition saw."""
    read, sources = (
        manifest.records.get(LATEST_DATA) if manifest else None,
        store.record(SOURCE_ASSET),
    )
    if sources is None or (read and not read.tables):  # then the vintage is of the past
        return False
    held, seen = sources.details.get("held", {}), edition.record.details["ends"]
    return any(held.get(BY_NAME[x].series_id, "") > end for x, end in seen.items() if x in BY_NAME)
