"""A folder that people copy downloads into, for networks that cannot reach the publishers."""

import os
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path

import dagster as dg
from pydantic import BaseModel

from macro_assets.common.errors import InputError
from macro_assets.common.files import write_if_changed
from macro_assets.editions.archive import current_edition, last_number
from macro_assets.editions.assets import EDITION_ASSET
from macro_assets.editions.fits import fits_version
from macro_assets.engine.intake import KEPT, SOURCE_ASSET
from macro_assets.orchestration.automation.drop_reading import (
    ForUpdate,
    ForVintage,
    read_for_update,
    read_for_vintage,
)
from macro_assets.orchestration.automation.runs import (
    Decision,
    Task,
    attempts_at,
    decide,
    interrupted,
)
from macro_assets.orchestration.automation.updates import to_update
from macro_assets.orchestration.automation.waiting import earlier_vintage_task
from macro_assets.orchestration.jobs import OUTLOOK_JOB
from macro_assets.orchestration.resources import WarehouseResource
from macro_assets.registry import Settings
from macro_assets.sources.calendar.entries import local_time
from macro_assets.sources.folder import list_folder
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.manifest import read_manifest
from macro_assets.warehouse.raw import checksums_by_origin
from macro_assets.warehouse.records import digest

CHECK = "dropped_files_used"
_STATE = "watch/drop_folder.json"
_EMPTY = digest([])


class DropState(BaseModel):
    """This is the folder as last seen, and what reading it gave."""

    signature: str
    since: datetime
    for_vintage: ForVintage | None = None
    is_vintage_published: bool = False
    for_update: ForUpdate = ForUpdate()
    read_against: str = ""
    """The files were read for an update against this vintage, these fits and these editions."""
    warnings: list[str] = []
    last_offered: str = ""
    """This listing went to the last update, which may have failed or added no edition."""

    def after_change(self, signature: str, now: datetime) -> "DropState":
        return DropState(
            signature=signature, since=now, warnings=self.warnings, last_offered=self.last_offered
        )


def load_state(folder: Folder) -> DropState | None:
    with suppress(FileNotFoundError, ValueError):
        return DropState.model_validate_json((folder.root / _STATE).read_bytes())
    return None


def drop_decisions(
    instance: dg.DagsterInstance,
    folder: Folder,
    settings: Settings,
    state: DropState | None,
    now: datetime,
) -> tuple[list[Decision], list[str]]:
    """Return what to do, and the warnings. An earlier warning stands while the files settle."""
    drop = settings.watch.drop_path
    assert drop
    decisions = [Decision(f"Waiting for the files in {drop} to stop changing.")]
    # Copying may preserve a file's time, so only our own two looks prove that it has stopped.
    signature = signature_of(drop, folder)
    if state is None:
        state = DropState(signature=signature, since=now)
    elif state.signature != signature or now < state.since:
        state = state.after_change(signature, now)
    elif signature == _EMPTY:
        decisions, state.warnings = [Decision(f"{drop} is empty.")], []
    elif now - state.since >= timedelta(seconds=settings.watch.settle_seconds):
        found = _settled_decisions(instance, folder, settings, drop, state, now)
        if (after := signature_of(drop, folder)) == signature:
            decisions = found
        else:
            state = state.after_change(after, now)
    write_if_changed(folder.root / _STATE, state.model_dump_json(indent=1).encode())
    return decisions, state.warnings


def _settled_decisions(
    instance: dg.DagsterInstance,
    folder: Folder,
    settings: Settings,
    drop: Path,
    state: DropState,
    now: datetime,
) -> list[Decision]:
    """Read whatever the state does not yet say, and note it there."""
    manifest = to_update(folder, settings)
    read = state.for_vintage = state.for_vintage or read_for_vintage(drop, folder, manifest)
    decisions, state.warnings = [], list(read.ignored)
    if read.only_later_issues:
        text = f"{read.vintage} stands: the revisions in {drop} wait for the next vintage."
        decisions.append(Decision(text))
    elif not read.refusal:
        decisions.append(_vintage_decision(instance, folder, settings, drop, state, now))
        if decisions[0].request or not state.is_vintage_published:
            return decisions
    elif settings.watch.releases:
        text = f"The files in {drop} can only stand in for a publisher that fails."
        decisions.append(Decision(text if manifest else f"{text} {read.refusal}"))
    elif read.is_meant or manifest is None:
        state.warnings.insert(0, read.refusal)
    if manifest is None:
        return decisions

    edition = current_edition(folder)
    editions = f"{edition and edition.number} of {last_number(folder)}"
    against = f"{manifest.vintage} {fits_version(manifest.records)} {editions}"
    if state.read_against != against:
        state.for_update, state.read_against = read_for_update(drop, folder, manifest), against
    update = state.for_update
    found = (update.refusal, *update.ignored, *state.warnings)
    state.warnings = list(dict.fromkeys(filter(None, found)))
    # The signature changes with every edit, so one that is undone is a task of its own.
    source = f"{KEPT}:{update.listing}"
    reason = f"update from dropped files ({source}, saved as {state.signature[:8]})"
    task = Task(manifest.vintage, reason, [source], job=OUTLOOK_JOB.name)
    offered = checksums_by_origin(folder, state.last_offered)
    held = checksums_by_origin(folder, update.listing)
    is_edited = any(offered.get(origin, sha256) != sha256 for origin, sha256 in held.items())
    if update.listing and (update.is_unread or is_edited or attempts_at(instance, task)):
        decisions.insert(0, decide(instance, task, settings.watch, now))
        if decisions[0].request:
            state.last_offered = update.listing
    return decisions or [Decision(f"No new figure is taken from {drop}.")]


def _vintage_decision(
    instance: dg.DagsterInstance,
    folder: Folder,
    settings: Settings,
    drop: Path,
    state: DropState,
    now: datetime,
) -> Decision:
    read = state.for_vintage
    assert read
    reason = f"files dropped by {local_time(state.since)} ({read.source})"
    task = Task(read.vintage, reason, [read.source])
    if _is_published(folder, task) and not _was_interrupted(instance, folder, task, settings):
        state.is_vintage_published = True
    if not state.is_vintage_published:
        return decide(instance, task, settings.watch, now)
    if earlier := earlier_vintage_task(folder):
        return decide(instance, earlier, settings.watch, now)
    return Decision(f"{read.vintage} has been published from the files in {drop}.")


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


def _is_published(folder: Folder, task: Task) -> bool:
    manifest = read_manifest(folder, task.vintage)
    listing = manifest.results[SOURCE_ASSET].record.details["listing"] if manifest else None
    return listing is not None and task.sources[0].endswith(listing)


def _was_interrupted(
    instance: dg.DagsterInstance, folder: Folder, task: Task, settings: Settings
) -> bool:
    resumed = interrupted(instance, folder, task.vintage, settings.watch)
    return resumed is not None and resumed.reason == task.reason


def evaluate(warnings: list[str]) -> dg.AssetCheckEvaluation:
    return dg.AssetCheckEvaluation(
        asset_key=dg.AssetKey(EDITION_ASSET),
        check_name=CHECK,
        passed=not warnings,
        severity=dg.AssetCheckSeverity.WARN,
        description="\n".join(warnings) or "No dropped file is refused or ignored.",
    )


@dg.asset_check(
    asset=EDITION_ASSET, name=CHECK, description="No file in the drop folder is refused or ignored."
)
def dropped_files_check(
    warehouse: WarehouseResource, settings: dg.ResourceParam[Settings]
) -> dg.AssetCheckResult:
    state = load_state(warehouse.folder) if settings.watch.drop_folder else None
    found = evaluate(state.warnings if state else [])
    return dg.AssetCheckResult(
        passed=found.passed, severity=found.severity, description=found.description
    )
