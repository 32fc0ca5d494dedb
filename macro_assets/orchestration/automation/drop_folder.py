"""A folder that people copy downloads into, for networks that cannot reach the publishers."""

import os
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path

import dagster as dg
import pandas as pd
from pydantic import BaseModel

from macro_assets.common.errors import InputError
from macro_assets.editions.fits import fits_version
from macro_assets.editions.new_data import UpdateRequest, read_new_data
from macro_assets.engine.intake import KEPT, SOURCE_ASSET, Intake, accept, gather_sources
from macro_assets.orchestration.automation.runs import Decision, Task, decide, interrupted
from macro_assets.orchestration.automation.updates import to_update
from macro_assets.orchestration.automation.waiting import earlier_vintage_task
from macro_assets.orchestration.installed import REGISTRY
from macro_assets.orchestration.jobs import OUTLOOK_JOB
from macro_assets.orchestration.planning import plan_run
from macro_assets.registry import Settings
from macro_assets.sources.calendar.entries import local_time
from macro_assets.sources.folder import gather_path, list_folder
from macro_assets.sources.merged_series import VintageSeries
from macro_assets.sources.source_contents import Source
from macro_assets.topics.data.series import series_versions
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.manifest import Manifest, read_manifest
from macro_assets.warehouse.migrations import upgrade
from macro_assets.warehouse.raw import keep_sources
from macro_assets.warehouse.records import digest


class DropState(BaseModel):
    """The sensor's cursor holds the folder as last seen, and what reading it gave."""

    signature: str
    since: datetime
    refusal: str = ""
    vintage: str = ""
    source: str = ""
    done: bool = False
    only_later_issues: bool = False
    """Later issues call for an update, and their revisions wait for the next vintage."""
    update_for: str = ""
    """The files were last read for an update against this vintage and these fits."""
    update_listing: str = ""
    update_note: str = ""


def drop_decision(
    instance: dg.DagsterInstance,
    folder: Folder,
    settings: Settings,
    state: DropState | None,
    now: datetime,
) -> tuple[Decision, DropState]:
    drop, timing = Path(settings.watch.drop_folder).expanduser(), settings.watch
    # Copying may preserve a file's time, so only our own two looks prove that it has stopped.
    signature = signature_of(drop, folder)
    if state is None or state.signature != signature or now < state.since:
        return _settling(drop), DropState(signature=signature, since=now)
    if now - state.since < timedelta(seconds=timing.settle_seconds):
        return _settling(drop), state
    if not (state.refusal or state.vintage):
        state = _read_for_vintage(drop, folder, settings, state)
        if (after := signature_of(drop, folder)) != signature:
            return _settling(drop), DropState(signature=after, since=now)
    decision, state = _vintage_decision(instance, folder, settings, drop, state, now)
    manifest = to_update(folder, settings)
    if (
        manifest is None
        or decision.request
        or not (state.refusal or state.done or state.only_later_issues)
    ):
        return decision, state
    if state.update_for != (fits := f"{manifest.vintage} {fits_version(manifest.records)}"):
        state = _read_for_update(drop, folder, manifest, state)
        state = state.model_copy(update={"update_for": fits})
        if (after := signature_of(drop, folder)) != signature:
            return _settling(drop), DropState(signature=after, since=now)
    if not state.update_listing:
        return Decision(f"{decision.text}\n{state.update_note}".strip()), state
    source = f"{KEPT}:{state.update_listing}"
    reason = f"update from dropped files ({source}, fits {fits_version(manifest.records)})"
    task = Task(manifest.vintage, reason, [source], job=OUTLOOK_JOB.name)
    update = decide(instance, task, timing, now)
    return Decision(f"{update.text}\n{decision.text}", update.request), state


def _vintage_decision(
    instance: dg.DagsterInstance,
    folder: Folder,
    settings: Settings,
    drop: Path,
    state: DropState,
    now: datetime,
) -> tuple[Decision, DropState]:
    timing = settings.watch
    if state.refusal and timing.releases:
        text = f"The files in {drop} can only stand in for a publisher that fails. {state.refusal}"
        return Decision(text), state
    if state.refusal:
        return Decision(f"No vintage is built until {drop} changes. {state.refusal}"), state
    if state.only_later_issues:
        text = f"{state.vintage} stands: the revisions in {drop} wait for the next vintage."
        return Decision(text), state
    reason = f"files dropped by {local_time(state.since)} ({state.source})"
    task = Task(state.vintage, reason, [state.source])
    if _is_published(folder, task) and not _was_interrupted(instance, folder, task, settings):
        state = state.model_copy(update={"done": True})
    if state.done and (earlier := earlier_vintage_task(folder)):
        return decide(instance, earlier, timing, now), state
    if state.done:
        return Decision(f"{state.vintage} has been published from the files in {drop}."), state
    return decide(instance, task, timing, now), state


def signature_of(drop: Path, folder: Folder) -> str:
    if not drop.is_dir():
        raise InputError(
            f"{drop} is not a folder. Create it, or correct drop_folder under [watch]."
        )
    if folder.root.is_relative_to(drop.resolve()):
        raise InputError(f"The drop folder {drop} holds the warehouse. Choose another folder.")
    facts = []
    for path in list_folder(drop):
        try:
            stat = path.stat()
        except FileNotFoundError:
            continue  # renamed as its copy finished
        # A copier that sets the size first changes only ctime or mtime as it writes.
        facts.append((os.fsencode(path).hex(), stat.st_size, stat.st_mtime_ns, stat.st_ctime_ns))
    return digest(facts)


def _settling(drop: Path) -> Decision:
    return Decision(f"Waiting for the files in {drop} to stop changing.")


def _read_for_vintage(
    drop: Path, folder: Folder, settings: Settings, state: DropState
) -> DropState:
    """Keep copies for the run to read, so nothing copied in later can reach it half written."""
    try:
        upgrade(folder, REGISTRY.schema)
        gathered = gather_sources(folder, [str(drop.resolve())], settings, None, insist=False)
        first = plan_run(folder, gathered, REGISTRY.select(), may_step_back=True)[0]
        intake = accept(folder, replace(gathered, asked=first.quarter), force=False)
    except InputError as error:
        return state.model_copy(update={"refusal": str(error)})
    found = {"vintage": str(intake.vintage.quarter), "source": intake.as_source}
    manifest = to_update(folder, settings)
    is_later = manifest is not None and _has_only_later_issues(intake, manifest)
    return state.model_copy(update={**found, "only_later_issues": is_later})


def _has_only_later_issues(intake: Intake, manifest: Manifest) -> bool:
    """Say whether the series differ, and only where an unedited file runs past the vintage."""
    if manifest.vintage != str(intake.vintage.quarter):
        return False
    published = manifest.records[SOURCE_ASSET].together_with
    changed = [
        intake.vintage.series[name]
        for name, version in series_versions(intake).items()
        if published.get(name, version) != version
    ]

    def is_a_later_issue(series: VintageSeries) -> bool:
        notes = series.parts[-1].notes if series.parts else ()
        return not series.changes and any(note.startswith("cut at") for note in notes)

    return bool(changed) and all(map(is_a_later_issue, changed))


def _read_for_update(drop: Path, folder: Folder, manifest: Manifest, state: DropState) -> DropState:
    vintage = manifest.vintage
    try:
        files, notices = gather_path(drop)
        dropped = Source(str(drop.resolve()), tuple(files), notices=tuple(notices))
        new = read_new_data(folder, manifest, UpdateRequest([dropped], with_kept=False))
    except InputError as error:
        note = "" if str(error) == state.refusal else f"The files cannot update {vintage}: {error}"
        return state.model_copy(update={"update_listing": "", "update_note": note})
    has_news = new.given and new.data and new.data.as_of > pd.Period(vintage).end_time
    found = {
        "update_listing": keep_sources(folder, new.given) if has_news else "",
        "update_note": "",
    }
    return state.model_copy(update=found)


def _is_published(folder: Folder, task: Task) -> bool:
    manifest = read_manifest(folder, task.vintage)
    listing = manifest.results[SOURCE_ASSET].record.details["listing"] if manifest else None
    return listing is not None and task.sources[0].endswith(listing)


def _was_interrupted(
    instance: dg.DagsterInstance, folder: Folder, task: Task, settings: Settings
) -> bool:
    resumed = interrupted(instance, folder, task.vintage, settings.watch)
    return resumed is not None and resumed.reason == task.reason
