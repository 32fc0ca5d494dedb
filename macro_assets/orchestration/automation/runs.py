"""Asking for a run once: the run history, not a cursor, says what has been asked already."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Any

import dagster as dg

from macro_assets.engine.intake import LIVE, SOURCE_ASSET
from macro_assets.orchestration.assets import VINTAGES
from macro_assets.orchestration.edition_assets import EDITION_TAG, update_config
from macro_assets.orchestration.jobs import (
    OUTLOOK_JOB,
    PUBLISH_JOB,
    RECORD_JOB,
    UPDATE_JOB,
    source_config,
)
from macro_assets.orchestration.lost_runs import PARTITION_TAG
from macro_assets.orchestration.run_scope import REASON_TAG, is_scoring
from macro_assets.sources.calendar.entries import local_time
from macro_assets.sources.drop_folder import last_change
from macro_assets.sources.live.settings import WatchSettings
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.store import Store

ASKED_AT_TAG = "macro/asked_at"
_BUILD_NO_VINTAGE = (PUBLISH_JOB.name, OUTLOOK_JOB.name, RECORD_JOB.name)


@dataclass(frozen=True)
class Task:
    vintage: str
    reason: str
    """Runs with one reason and vintage are attempts at the same work."""
    sources: Sequence[str]
    assets: Sequence[str] | None = None
    """None means all of the assets."""
    job: str = UPDATE_JOB.name
    is_still_owed: bool = False
    """If true, the warehouse lacks the result, so even a run that succeeded fell short."""

    @property
    def run_config(self) -> dict[str, Any]:
        if self.job == OUTLOOK_JOB.name:
            return update_config(self.sources)
        return source_config(self.sources) if self.sources else {}


@dataclass(frozen=True)
class Decision:
    text: str
    request: dg.RunRequest | None = None


def decide(
    instance: dg.DagsterInstance, task: Task, timing: WatchSettings, now: datetime
) -> Decision:
    """Decide whether to run. A failed task gets `run_attempts` quick tries, and then one a day."""
    label = f"{task.vintage}, {task.reason}"
    runs = _runs_of(instance, task.vintage)
    attempts = _attempts_among(runs, task)
    others = (run for run in runs if not is_scoring(run))
    if busy := next((run for run in (*attempts, *others) if not run.is_finished), None):
        return Decision(f"{label}: run {busy.run_id[:8]} is under way on this vintage.")
    if attempts and attempts[0].is_success and not task.is_still_owed:
        number = attempts[0].tags.get(EDITION_TAG, "")
        made = f"published edition {number}" if number.isdigit() else "added no edition"
        return Decision(f"{label}: done by run {attempts[0].run_id[:8]}, which {made}.")
    if attempts:
        soon = len(attempts) < timing.run_attempts
        wait = timedelta(minutes=timing.retry_minutes) if soon else timedelta(days=1)
        asked_at = datetime.fromisoformat(attempts[0].tags[ASKED_AT_TAG])
        again = asked_at + wait
        if LIVE in task.sources and (settled := _drop_settles_at(timing)) > asked_at:
            again = min(again, settled)  # the new files may stand in for a publisher
        if now < again:
            cause = _failure(instance, attempts[0])
            outcome = "fell short" if attempts[0].is_success else "failed"
            return Decision(f"{label}: {outcome}, and runs again on {local_time(again)}. {cause}")
    instance.add_dynamic_partitions(str(VINTAGES.name), [task.vintage])
    request = dg.RunRequest(
        run_key=f"{label}, attempt {len(attempts) + 1}",
        partition_key=task.vintage,
        job_name=task.job,
        run_config=task.run_config,
        asset_selection=[dg.AssetKey(name) for name in task.assets] if task.assets else None,
        tags={REASON_TAG: task.reason, ASKED_AT_TAG: now.isoformat()},
    )
    return Decision(f"{label}: starting a run.", request)


def attempts_at(instance: dg.DagsterInstance, task: Task) -> list[dg.DagsterRun]:
    return _attempts_among(_runs_of(instance, task.vintage), task)


def _attempts_among(runs: Sequence[dg.DagsterRun], task: Task) -> list[dg.DagsterRun]:
    return [run for run in runs if run.tags.get(REASON_TAG) == task.reason]


def interrupted(
    instance: dg.DagsterInstance, folder: Folder, vintage: str, timing: WatchSettings
) -> Task | None:
    """Return the task of the vintage's last run, if that stopped part of the way.

    What such a run finished is published, so the vintage alone does not show that work remains.
    A failed gate would only fail again, and a later run by a person has the last word.
    """
    runs = [run for run in _runs_of(instance, vintage) if run.job_name not in _BUILD_NO_VINTAGE]
    if not runs or REASON_TAG not in runs[0].tags or runs[0].is_success:
        return None
    last, records = runs[0], Store(folder, vintage).records().values()
    attempts = sum(run.tags.get(REASON_TAG) == last.tags[REASON_TAG] for run in runs)
    if attempts >= timing.run_attempts or any(r.completed and r.faults for r in records):
        return None
    sources = last.run_config["ops"][SOURCE_ASSET]["config"]["sources"]  # type: ignore[index]
    assets = sorted(key.to_user_string() for key in last.asset_selection or ())
    return Task(vintage, last.tags[REASON_TAG], sources, assets or None)


def _drop_settles_at(timing: WatchSettings) -> datetime:
    changed = last_change(timing.drop_path) if timing.drop_path else 0
    return datetime.fromtimestamp(changed + timing.settle_seconds, UTC)


def _runs_of(instance: dg.DagsterInstance, vintage: str) -> Sequence[dg.DagsterRun]:
    """Return the vintage's runs, newest first."""
    return instance.get_runs(dg.RunsFilter(tags={PARTITION_TAG: vintage}))


def _failure(instance: dg.DagsterInstance, run: dg.DagsterRun) -> str:
    for entry in instance.all_logs(run.run_id, of_type=dg.DagsterEventType.STEP_FAILURE):
        if plain := entry.get_dagster_event().step_failure_data.user_failure_data:
            return str(plain.description)
    return f"The UI has the log of run {run.run_id[:8]}."
