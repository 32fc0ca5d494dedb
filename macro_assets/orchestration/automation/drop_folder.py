"""A folder that people copy downloads into, for networks that cannot reach the publishers."""

import os
from datetime import datetime, timedelta
from pathlib import Path

import dagster as dg
from pydantic import BaseModel

from macro_assets.common.errors import InputError
from macro_assets.engine.intake import SOURCE_ASSET, take_in
from macro_assets.orchestration.automation.runs import Decision, Task, decide, interrupted
from macro_assets.orchestration.installed import REGISTRY
from macro_assets.sources.calendar.entries import local_time
from macro_assets.sources.folder import list_folder
from macro_assets.topics.settings import Settings
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.manifest import read_manifest
from macro_assets.warehouse.migrations import upgrade
from macro_assets.warehouse.records import digest


class DropState(BaseModel):
    """The sensor's cursor: the folder as last seen, and what reading it gave."""

    signature: str
    since: datetime
    refusal: str = ""
    vintage: str = ""
    source: str = ""
    done: bool = False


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
        state = _read(drop, folder, settings, state)
        if (after := signature_of(drop, folder)) != signature:
            return _settling(drop), DropState(signature=after, since=now)
    if state.refusal and timing.releases:
        text = f"The files in {drop} can only stand in for a publisher that fails. {state.refusal}"
        return Decision(text), state
    if state.refusal:
        return Decision(f"Nothing runs until {drop} changes. {state.refusal}"), state
    reason = f"files dropped by {local_time(state.since)} ({state.source})"
    task = Task(state.vintage, reason, [state.source])
    if _is_published(folder, task) and not _was_interrupted(instance, folder, task, settings):
        state = state.model_copy(update={"done": True})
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


def _read(drop: Path, folder: Folder, settings: Settings, state: DropState) -> DropState:
    """The run reads the kept copies, so nothing copied in later can reach it half written."""
    try:
        upgrade(folder, REGISTRY.schema)
        intake = take_in(folder, [str(drop.resolve())], settings)
    except InputError as error:
        return state.model_copy(update={"refusal": str(error)})
    found = {"vintage": str(intake.vintage.quarter), "source": intake.as_source}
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
