"""What calls for an update of the newest vintage's outlook."""

from datetime import datetime

import dagster as dg

from macro_assets.editions.fits import fits_version, lacking_fit, newest_with_fits
from macro_assets.editions.freshness import arrivals, has_seen_each_release
from macro_assets.engine.intake import LIVE
from macro_assets.engine.watch.decisions import observe_decision
from macro_assets.engine.watch.state import Watch
from macro_assets.orchestration.automation.runs import Decision, Task, decide
from macro_assets.orchestration.jobs import OUTLOOK_JOB
from macro_assets.registry import Settings
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.manifest import Manifest


def to_update(folder: Folder, settings: Settings) -> Manifest | None:
    """Return the newest vintage, if updates are wanted and it has published fits."""
    manifest = newest_with_fits(folder)
    if settings.watch.updates and manifest and not lacking_fit(manifest):
        return manifest
    return None


def update_decisions(
    instance: dg.DagsterInstance, folder: Folder, watch: Watch, settings: Settings, now: datetime
) -> list[Decision]:
    if (manifest := to_update(folder, settings)) is None:
        return []
    decision = observe_decision(folder, settings.live, now)
    decisions = [Decision(f"Could not check {decision.problem}.")] if decision.problem else []
    released = arrivals(manifest, watch, decision)
    if all(each.is_taken_in for each in released):
        if not has_seen_each_release(watch):
            return decisions
        return [Decision(f"The outlook of {manifest.vintage} is up to date."), *decisions]
    news = ", ".join(each.words for each in released)
    reason = f"update for {news} (fits {fits_version(manifest.records)})"
    task = Task(manifest.vintage, reason, [LIVE], job=OUTLOOK_JOB.name, is_still_owed=True)
    return [decide(instance, task, settings.watch, now), *decisions]
