"""What the ABS's releases call for: a new vintage, a refresh of the newest, or waiting."""

from collections.abc import Sequence
from datetime import datetime
from graphlib import TopologicalSorter

import dagster as dg
import pandas as pd

from macro_assets.editions.assets import LATEST_DATA
from macro_assets.engine.intake import KEPT, LIVE, SOURCE_ASSET, kept_listing
from macro_assets.engine.watch.release_status import ReleaseStatus
from macro_assets.orchestration.automation.runs import Decision, Task, decide, interrupted
from macro_assets.orchestration.automation.waiting import earlier_vintage_task
from macro_assets.orchestration.installed import REGISTRY
from macro_assets.orchestration.run_scope import PUBLISHING
from macro_assets.sources.calendar import coverage
from macro_assets.sources.catalog import CATALOG, Release
from macro_assets.sources.live.settings import WatchSettings
from macro_assets.topics import pool
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.manifest import Manifest, read_manifest

NEW_VINTAGE = "new vintage"
_MOST_TO_CATCH_UP = 4


def release_decisions(
    instance: dg.DagsterInstance,
    folder: Folder,
    view: ReleaseStatus,
    timing: WatchSettings,
    now: datetime,
) -> list[Decision]:
    tasks: list[Task] = []
    waits: list[Decision] = []
    if view.newest is not None:
        resumed = interrupted(instance, folder, str(view.newest), timing)
        tasks += filter(
            None, [resumed or _refresh(folder, view, view.newest), earlier_vintage_task(folder)]
        )
    for vintage in _unpublished(view):
        waiting = {
            release: month
            for release, month in view.awaited(vintage, pool().sources).items()
            if not coverage.has_stand_in(release)
        }
        if waiting:
            issues = [f"{r.title}, {m} ({view.when(r, m, now)})" for r, m in waiting.items()]
            waits.append(Decision(f"{vintage} is waiting for {'; '.join(issues)}."))
        else:
            tasks.append(Task(str(vintage), NEW_VINTAGE, [LIVE]))
    return [decide(instance, task, timing, now) for task in tasks] + waits


def _unpublished(view: ReleaseStatus) -> Sequence[pd.Period]:
    """Return the quarters released since the newest vintage, or else the one to come."""
    if view.next_vintage is None or view.released is None:
        return []
    first = max(view.next_vintage, view.released - _MOST_TO_CATCH_UP + 1)
    return list(pd.period_range(first, max(first, view.released)))


def _refresh(folder: Folder, view: ReleaseStatus, vintage: pd.Period) -> Task | None:
    """Plan to download only the releases that advanced, so no other revision can cause a refit."""
    releases = coverage.advanced(vintage, view.held, view.watch.reach)
    manifest = read_manifest(folder, str(vintage))
    if not releases or manifest is None:
        return None
    listing = manifest.results[SOURCE_ASSET].record.details["listing"]
    # After an attempt that was never published, any stored asset may be from other files.
    is_undisturbed = kept_listing(folder, str(vintage)) == listing
    last_month = vintage.asfreq("M", "end")
    news = [f"{r.number} to {min(view.watch.reach[r] or last_month, last_month)}" for r in releases]
    return Task(
        str(vintage),
        f"refresh of {' and '.join(news)}",
        [f"{KEPT}:{listing}", f"{LIVE}:{','.join(release.key for release in releases)}"],
        _affected(releases if is_undisturbed else None, manifest),
    )


def _affected(releases: Sequence[Release] | None, manifest: Manifest) -> list[str]:
    """List the releases' series (None means all), and whatever has been published from them."""
    changed = {spec.name for spec in CATALOG if releases is None or spec.table.release in releases}
    # A series that the catalogue has gained since must be published with the others.
    changed |= {spec.name for spec in CATALOG if spec.name not in manifest.results}
    variants = filter(None, map(REGISTRY.variant_of, manifest.results))
    published = {*manifest.results, *(family.asset for family, _ in variants)}
    upstream, usual = REGISTRY.upstream, REGISTRY.select()
    changed |= published & {LATEST_DATA}  # it reads the files themselves
    for name in TopologicalSorter(upstream).static_order():
        if name in published and name in usual and changed.intersection(upstream[name]):
            changed.add(name)
    return [SOURCE_ASSET, *sorted(changed), *PUBLISHING]
