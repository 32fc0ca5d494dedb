"""Checks that warn when a release is past its date and has not arrived."""

from collections.abc import Iterator
from datetime import datetime, timedelta

import dagster as dg

from macro_assets.common.errors import StorageError
from macro_assets.engine.watch.release_status import ReleaseStatus, release_status
from macro_assets.engine.watch.state import load_watch
from macro_assets.orchestration.resources import WarehouseResource
from macro_assets.registry import Settings
from macro_assets.sources.calendar.coverage import ABS_RELEASES, tracked_series
from macro_assets.sources.catalog import Release
from macro_assets.sources.live.settings import WatchSettings
from macro_assets.warehouse import records

# Each check sits on its release's first series. It belongs to no vintage, so has no partitions.
CHECK_KEYS = {
    release: dg.AssetCheckKey(dg.AssetKey(tracked_series(release)[0].name), "release_on_time")
    for release in ABS_RELEASES
}


def evaluate(
    release: Release, view: ReleaseStatus, timing: WatchSettings, now: datetime
) -> dg.AssetCheckEvaluation:
    late = view.overdue(release, now, timedelta(hours=timing.grace_hours))
    if late:
        when = view.when(release, late.month, now)
        description = f"{release.title}, {late.reference_period}, has not arrived: {when}."
    elif any(entry.release == release for entry in view.watch.calendar.entries):
        description = "No issue is overdue."
    else:
        description = "No date is known for this release, so none can be overdue."
    return dg.AssetCheckEvaluation(
        asset_key=CHECK_KEYS[release].asset_key,
        check_name=CHECK_KEYS[release].name,
        passed=late is None,
        severity=dg.AssetCheckSeverity.WARN,
        description=description,
    )


@dg.multi_asset_check(
    name="freshness",
    specs=[
        dg.AssetCheckSpec(
            key.name, asset=key.asset_key, description=f"No issue of {release.title} is overdue."
        )
        for release, key in CHECK_KEYS.items()
    ],
    can_subset=True,
)
def freshness_checks(
    context: dg.AssetCheckExecutionContext,
    warehouse: WarehouseResource,
    settings: dg.ResourceParam[Settings],
) -> Iterator[dg.AssetCheckResult]:
    watch = load_watch(warehouse.folder)
    try:
        view = release_status(warehouse.folder, watch)
    except StorageError:  # a warning must not fail the run that mends the database
        view = ReleaseStatus(watch, None, {})
    for release, key in CHECK_KEYS.items():
        if key in context.selected_asset_check_keys:
            found = evaluate(release, view, settings.watch, records.now())
            yield dg.AssetCheckResult(
                asset_key=key.asset_key,
                check_name=key.name,
                passed=found.passed,
                severity=found.severity,
                description=found.description,
            )
