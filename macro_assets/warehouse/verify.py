"""Checking every stored file against its checksum, and mending what can be mended."""

from pathlib import Path

from macro_assets.common.errors import InputError, StorageError
from macro_assets.warehouse import raw
from macro_assets.warehouse.database import refresh_database
from macro_assets.warehouse.estimate_backups import mend_estimates
from macro_assets.warehouse.layout import FORMAT_VERSION, Folder, Marker
from macro_assets.warehouse.locks import holding
from macro_assets.warehouse.manifest import (
    Manifest,
    published_vintages,
    read_manifest,
    without_lost,
    write_manifest,
)
from macro_assets.warehouse.migrations import upgrade
from macro_assets.warehouse.publish import remove_leftovers
from macro_assets.warehouse.records import now
from macro_assets.warehouse.schema import Findings, Schema
from macro_assets.warehouse.store import Store, is_intact, remedy_for


def verify(folder: Folder, schema: Schema, withdraw_lost: bool = False) -> Findings:
    """Check and mend every file. The database may be the last copy, so damage stops its rebuild."""
    found = Findings()
    _mend_marker(folder, found)
    upgrade(folder, schema)
    listings: set[str] = set()
    for vintage in folder.vintages():
        with holding(folder, vintage):
            try:
                listings |= _verify_vintage(Store(folder, vintage), withdraw_lost, found)
            except StorageError as error:
                found.damage.append(str(error))
    for archive in schema.archives:
        archive.verify(folder, withdraw_lost, found)
    if withdraw_lost:
        found.mended += [f"Gave up {path}." for path in raw.forget_lost_listings(folder, listings)]
    checked, damage = raw.verify_raw(folder, listings)
    found.checked += checked
    found.damage += damage
    remove_leftovers(folder)
    try:
        found.rebuilt = refresh_database(folder, schema, from_scratch=True)
    except StorageError as error:
        if not found.damage:
            found.damage.append(str(error))
    return found


def _mend_marker(folder: Folder, found: Findings) -> None:
    try:
        if folder.read_marker() is None:
            raise InputError(f"{folder.root} holds no warehouse. Give another --warehouse.")
    except StorageError:
        manifests = [read_manifest(folder, vintage) for vintage in published_vintages(folder)]
        if not manifests:
            raise StorageError(
                f"{folder.marker} is damaged, and nothing is published. Delete it and run again."
            ) from None
        simulated = any(each and each.kind == "simulated" for each in manifests)
        folder.mark(Marker(FORMAT_VERSION, simulated))
        found.mended.append(f"Wrote {folder.marker} again.")


def _verify_vintage(store: Store, withdraw_lost: bool, found: Findings) -> set[str]:
    """Check one vintage's files, and return the listings of raw files that it needs."""
    folder, manifest = store.folder, read_manifest(store.folder, store.vintage)
    if manifest:
        found.mended += [
            f"Restored {folder.root / file.path} from its other copy."
            for file in mend_estimates(folder, manifest)
        ]
    if withdraw_lost:
        manifest = _withdraw(store, manifest, found)
    records = list(store.records().values())
    records += [each.record for each in manifest.results.values()] if manifest else []
    files = {file for record in records for file in record.files}
    files |= set(manifest.files if manifest else ())
    found.checked += len(files)
    damaged = [folder.root / file.path for file in files if not is_intact(folder, file)]
    if damaged := sorted([*damaged, *store.damaged_records()]):
        found.damage.append(f"{_describe_damage(damaged)}\n{remedy_for(folder, store.vintage)}")
    return {record.details["listing"] for record in records if "listing" in record.details}


def _withdraw(store: Store, old: Manifest | None, found: Findings) -> Manifest | None:
    store.forget_damaged()
    if old is None:
        return None
    new = without_lost(old, store, now())
    if new != old:
        with holding(store.folder, "publish"):
            write_manifest(store.folder, new)
    if gone := sorted(old.results.keys() - new.results.keys()):
        found.mended.append(f"Withdrew from {store.vintage}: {', '.join(gone)}.")
    if lost := len(set(old.history) - set(new.history)):
        found.mended.append(f"Dropped {lost} lost sets of past estimates from {store.vintage}.")
    return new


def _describe_damage(paths: list[Path], most: int = 10) -> str:
    more = [f"and {len(paths) - most} more"] if len(paths) > most else []
    return "\n  ".join(["Missing, or not as they were written:", *map(str, paths[:most]), *more])
