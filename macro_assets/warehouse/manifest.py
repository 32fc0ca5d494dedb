"""What is published for one vintage, and the rules by which new results replace it."""

from collections.abc import Collection, Mapping
from datetime import datetime
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path

import pandas as pd
from pydantic import ValidationError

from macro_assets.common.checks import Check
from macro_assets.common.errors import StorageError
from macro_assets.common.files import flush_folder, write_bytes
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.records import Record, Stored, StoredFile
from macro_assets.warehouse.store import Store, is_intact

_FAILED = "its newest attempt failed"


class Published(Stored):
    record: Record
    since: datetime
    stale_reason: str | None = None


class Replaced(Stored):
    estimates: StoredFile
    stood_from: datetime
    stood_until: datetime


class Manifest(Stored):
    vintage: str
    kind: str
    published_at: datetime
    results: dict[str, Published] = {}
    refused: dict[str, tuple[Check, ...]] = {}
    """These are the checks of each asset whose newest attempt was not published."""
    history: tuple[Replaced, ...] = ()

    @property
    def records(self) -> dict[str, Record]:
        return {name: each.record for name, each in self.results.items()}

    @property
    def files(self) -> list[StoredFile]:
        current = [file for each in self.results.values() for file in each.record.files]
        return [*current, *(each.estimates for each in self.history)]

    @property
    def estimates(self) -> list[StoredFile]:
        """Return the files of the estimates that stand, and of those that once did."""
        current = (each.record.tables.get("estimates") for each in self.results.values())
        return [*filter(None, current), *(each.estimates for each in self.history)]


def manifest_path(folder: Folder, vintage: str) -> Path:
    return folder.published / f"{vintage}.json"


def published_vintages(folder: Folder) -> list[str]:
    return sorted(path.stem for path in folder.published.glob("????Q?.json"))


def read_manifest(folder: Folder, vintage: str) -> Manifest | None:
    path = manifest_path(folder, vintage)
    try:
        return Manifest.model_validate_json(path.read_bytes())
    except FileNotFoundError:
        return None
    except ValidationError as error:
        raise StorageError(
            f"{path} is damaged. Restore it from a backup; or delete it and run "
            f"`{folder.command(f'run --source kept --vintage {vintage}')}`, "
            "which loses that vintage's estimates_history."
        ) from error


def write_manifest(folder: Folder, manifest: Manifest) -> None:
    """Write the manifest after all that it names. Hold the vintage's lock and `publish`."""
    for place in {(folder.root / file.path).parent for file in manifest.files}:
        flush_folder(place)
    content = manifest.model_dump_json(indent=1).encode()
    write_bytes(manifest_path(folder, manifest.vintage), content)
    flush_folder(folder.published)


def standing_manifests(folder: Folder) -> dict[str, Manifest]:
    """Read every manifest, and mark results stale for what has changed in another vintage.

    That is worked out on reading, because a run holds the lock of its own vintage alone.
    """
    stored = {x: each for x in published_vintages(folder) if (each := read_manifest(folder, x))}
    standing = {}
    for vintage, manifest in stored.items():
        known = {
            name: reason
            for name, each in manifest.results.items()
            if (reason := each.stale_reason or _changed_elsewhere(each.record, stored))
        }
        standing[vintage] = manifest.model_copy(
            update={"results": _with_stale_reasons(manifest.results, known)}
        )
    return standing


def _changed_elsewhere(record: Record, manifests: Mapping[str, Manifest]) -> str | None:
    for place, version in record.recipe.elsewhere.items():
        vintage, _, name = place.rpartition("/")
        vintage = vintage or str(pd.Period(record.vintage) - 1)
        other = manifests[vintage].results.get(name) if vintage in manifests else None
        if other is None or other.record.data_version != version:
            return f"{name} of vintage {vintage} has changed since it was built"
    return None


def without(old: Manifest, assets: Collection[str], when: datetime) -> Manifest:
    """Stop publishing these results. Their estimates become history."""
    gone = [each for name, each in old.results.items() if name in assets]
    history = (
        Replaced(estimates=estimates, stood_from=each.since, stood_until=when)
        for each in gone
        if (estimates := each.record.tables.get("estimates"))
    )
    changes = {
        "results": {name: each for name, each in old.results.items() if name not in assets},
        "history": (*old.history, *history),
        "published_at": when if gone else old.published_at,
    }
    return old.model_copy(update=changes)


def without_lost(old: Manifest, store: Store, when: datetime) -> Manifest:
    """Withdraw each result whose files are damaged. Its estimates, if they survive, are history."""
    lost = {name for name, each in old.results.items() if not store.is_intact(each.record)}
    new = without(old, lost, when)
    changes = {
        "results": _with_stale_reasons(new.results, _failures(store.records())),
        "history": tuple(each for each in new.history if is_intact(store.folder, each.estimates)),
    }
    return new.model_copy(update=changes)


def _failures(attempts: Mapping[str, Record]) -> dict[str, str]:
    return {name: _FAILED for name, each in attempts.items() if not each.passed}


def advance(
    old: Manifest,
    store: Store,
    when: datetime,
    barred: Mapping[str, str],
    only: Collection[str] | None = None,
) -> Manifest:
    """Publish each result that passed its checks and was built from the inputs published with it.

    Dagster's blocking checks hold only within a run, so nothing here relies on them. `barred`
    gives the reason for refusing any other result.
    """
    attempts = store.records(only)
    results, history = dict(old.results), list(old.history)
    refused = {name: record.checks for name, record in attempts.items() if not record.passed}
    failed = _failures(attempts)
    for name in () if only is None else old.refused.keys() - set(only):
        refused[name] = old.refused[name]
        if name in results and results[name].stale_reason == _FAILED:
            failed[name] = _FAILED
    held_back = {**barred, **_incomplete_groups(store.records())}
    graph = {name: record.recipe.inputs for name, record in attempts.items()}
    for name in TopologicalSorter(graph).static_order():
        record, before = attempts.get(name), results.get(name)
        if record is None or name in failed or (before and before.record == record):
            continue
        if fault := held_back.get(name) or _reason_unpublishable(record, results, store):
            refused[name] = (*record.checks, Check("publishable", False, detail=fault))
            continue
        unchanged = before is not None and _same_values(before.record, record, store)
        if before and not unchanged and (estimates := before.record.tables.get("estimates")):
            history.append(Replaced(estimates=estimates, stood_from=before.since, stood_until=when))
        results[name] = Published(
            record=record, since=before.since if before and unchanged else when
        )

    marked = _with_stale_reasons(results, failed)
    kinds = [
        each.record.details["kind"] for each in marked.values() if "kind" in each.record.details
    ]
    changes = {"results": marked, "refused": refused, "history": tuple(history)}
    new = old.model_copy(update=changes | {"kind": kinds[0] if kinds else old.kind})
    return new.model_copy(update={"published_at": when}) if marked != old.results else new


def _incomplete_groups(attempts: Mapping[str, Record]) -> dict[str, str]:
    """Hold back results that go together if some are behind, or a vintage would mix sources."""
    held_back: dict[str, str] = {}
    for leader, record in attempts.items():
        behind = [
            name
            for name, version in record.together_with.items()
            if name not in attempts or attempts[name].data_version != version
        ]
        if behind:
            fault = (
                f"{behind[0]} has not been built from the newest {leader}; run the vintage again"
            )
            held_back |= dict.fromkeys([leader, *record.together_with], fault)
    return held_back


def _changed_input(record: Record, results: Mapping[str, Published]) -> str | None:
    for name, version in record.recipe.inputs.items():
        if name not in results or results[name].record.data_version != version:
            return name
    return None


def _reason_unpublishable(
    record: Record, results: Mapping[str, Published], store: Store
) -> str | None:
    if name := _changed_input(record, results):
        return f"it was not built from the {name} that is published; run it again"
    if not store.is_intact(record):
        return "its stored files do not match their checksums; run it again"
    return None


def _same_values(old: Record, new: Record, store: Store) -> bool:
    """Compare results by their estimates' values, as Parquet libraries write different bytes."""
    if old.data_version == new.data_version:
        return True
    if "estimates" not in old.tables or "estimates" not in new.tables:
        return False
    if not is_intact(store.folder, old.tables["estimates"]):
        return False
    before, after = store.table(old, "estimates"), store.table(new, "estimates")
    return before is not None and before.equals(after)


def _with_stale_reasons(
    results: Mapping[str, Published], known: Mapping[str, str]
) -> dict[str, Published]:
    """Mark each stale result with its reason. Some reasons are already `known`."""

    @cache
    def reason(name: str) -> str | None:
        record = results[name].record
        if name in known:
            return known[name]
        if changed := _changed_input(record, results):
            return f"{changed} has changed since it was built"
        stale = [each for each in record.recipe.inputs if reason(each)]
        return f"it is built on {stale[0]}, which is stale" if stale else None

    return {
        name: each.model_copy(update={"stale_reason": reason(name)})
        for name, each in results.items()
    }
