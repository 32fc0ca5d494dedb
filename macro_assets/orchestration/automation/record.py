"""Keeping the track record up with the vintages, in a warehouse that has one."""

from dataclasses import replace
from datetime import datetime

import dagster as dg

from macro_assets.engine.intake import KEPT, SOURCE_ASSET
from macro_assets.orchestration.automation.runs import Decision, Task, decide
from macro_assets.orchestration.jobs import RECORD, RECORD_ASSETS, RECORD_JOB
from macro_assets.sources.live.settings import WatchSettings
from macro_assets.warehouse.connection import reading
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.manifest import Manifest, published_vintages, read_manifest
from macro_assets.warehouse.raw import keep_sources, load_sources
from macro_assets.warehouse.records import digest

_UNFINISHED = [
    dg.DagsterRunStatus.QUEUED,
    dg.DagsterRunStatus.STARTING,
    dg.DagsterRunStatus.STARTED,
]
_LACKS_A_ROUND = """
    SELECT count(*) > 0 FROM (
        SELECT source, forecast_date FROM outside_forecasts WHERE vintage = $1
        EXCEPT SELECT source, forecast_date FROM outside_forecasts WHERE vintage = $2
    )
"""
_FORECAST_FILES = """
    SELECT DISTINCT sha256 FROM provenance WHERE vintage = ?
    AND (starts_with(name, 'outside_forecasts') OR starts_with(name, 'known_history'))
"""


def record_decisions(
    instance: dg.DagsterInstance, folder: Folder, timing: WatchSettings, now: datetime
) -> list[Decision]:
    """Ask for one run at a time, only when no other is under way, so no vintage waits for it."""
    newer: list[Manifest] = []
    for vintage in reversed(published_vintages(folder)):
        manifest = read_manifest(folder, vintage)
        if manifest and RECORD in manifest.results and manifest.records[RECORD].tables:
            break
        newer[:0] = filter(None, [manifest])
    else:
        return []
    owed = newer or ([manifest] if manifest.results[RECORD].stale_reason else [])
    if not owed:
        return [Decision(f"The record of {manifest.vintage} is published.")]
    if instance.get_runs(dg.RunsFilter(statuses=_UNFINISHED), limit=1):
        return [Decision(f"The record of {owed[0].vintage} waits for the runs under way.")]
    decisions = []
    for each in owed:
        fit = each.results.get("outlook")
        if fit is None or fit.stale_reason or fit.record.posterior is None:
            decisions.append(Decision(f"{each.vintage} has no current outlook, and so no record."))
            continue
        decisions.append(decide(instance, _task(folder, each, manifest), timing, now))
        if decisions[-1].request:
            break
    return decisions


def _task(folder: Folder, manifest: Manifest, last: Manifest) -> Task:
    sources = manifest.records[SOURCE_ASSET]
    version = digest([sources.together_with, manifest.records["outlook"].data_version])[:8]
    task = Task(manifest.vintage, f"record (data {version})", [], job=RECORD_JOB.name)
    if earlier := _earlier_forecasts(folder, manifest, last):
        # They come first, and so give way to the vintage's own.
        listings = (earlier, sources.details["listing"])
        return replace(task, sources=[f"{KEPT}:{each}" for each in listings])
    return replace(task, assets=list(RECORD_ASSETS))


def _earlier_forecasts(folder: Folder, manifest: Manifest, last: Manifest) -> str | None:
    """Return a listing of the last record's outside forecast files, if this vintage lacks any."""
    with reading(folder) as connection:
        vintages = [last.vintage, manifest.vintage]
        [(is_lacking,)] = connection.execute(_LACKS_A_ROUND, vintages).fetchall()
        wanted = {row[0] for row in connection.execute(_FORECAST_FILES, vintages[:1]).fetchall()}
    if not is_lacking:
        return None
    sources = [
        replace(each, files=tuple(file for file in each.files if file.sha256 in wanted), notices=())
        for each in load_sources(folder, last.records[SOURCE_ASSET].details["listing"])
    ]
    return keep_sources(folder, [each for each in sources if each.files])
