"""What `macro update` does and prints, with and without `--dry-run`."""

from macro_assets.brief.console import summary
from macro_assets.cli.notes import notes_in, print_new_notes, print_notes, published_notes
from macro_assets.cli.output import SIMULATED, say, showing_progress
from macro_assets.cli.summary import print_files, print_lines
from macro_assets.cli.trial import trial_lines
from macro_assets.compat import reading as older
from macro_assets.editions.assets import EDITION_STEPS
from macro_assets.editions.new_data import UpdateRequest
from macro_assets.editions.preview import preview
from macro_assets.editions.snapshot import edition_snapshot
from macro_assets.editions.trial import (
    make_trial,
    require_edition,
    sections_not_tried,
    sections_to_try,
)
from macro_assets.orchestration.failures import StepFailure, failures_in
from macro_assets.orchestration.installed import REGISTRY
from macro_assets.orchestration.outputs import draw_outputs
from macro_assets.orchestration.updating import UPDATE, Updated, draft_edition, run_update
from macro_assets.registry import Settings
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.records import now


def preview_update(
    folder: Folder, vintage: str, request: UpdateRequest, settings: Settings, trial_only: bool
) -> None:
    """Print the edition that would follow, and a trial of any settings that change its models."""
    with showing_progress():
        draft = draft_edition(folder, vintage, request, settings)
    require_edition(draft)
    if not trial_only:
        print_new_notes(notes_in(draft.results), published_notes(folder))
    print_notes(f"Note: {each}" for each in sections_not_tried(settings))
    if folder.is_simulated():
        say(SIMULATED, "yellow")
    if trial_only:
        say("No --source is given, so no new files are read.")
    elif draft.is_new:
        say("\nDRY RUN. This edition would follow, and is not published.", "bold")
        with preview(folder, draft, REGISTRY.schema, now()) as shown:
            print_lines(summary(shown))
    else:
        say("These files would make no new edition.")
    if sections_to_try(draft.new.manifest, settings):
        with showing_progress("Refitting"):
            trial = make_trial(folder, draft, settings)
        print_lines(trial_lines(trial))
    say("This was a dry run: nothing was stored.", "bold")


def publish_update(
    folder: Folder, vintage: str, request: UpdateRequest, settings: Settings
) -> list[StepFailure]:
    """Publish and print the edition. The figures need not wait for the report to be drawn."""
    said = published_notes(folder)
    with showing_progress():
        done = run_update(folder, vintage, request, settings)
    with edition_snapshot(folder.root, vintage) as published:
        is_today = bool(published.edition) and published.edition == published.current_edition
        needed = EDITION_STEPS if is_today else (*EDITION_STEPS, UPDATE)
        failed = failures_in(done.records, needed)
        if not failed:
            print_new_notes(notes_in({x: done.records[x] for x in needed}), said)
            if published.kind == "simulated":
                say(SIMULATED, "yellow")
            print_lines(summary(published) if is_today else older.summary(published))
            if is_today and done.edition is None:
                say(f"Nothing changes the answer, so edition {published.edition} stands.", "bold")
    with showing_progress("Drawing the report"):
        finish_update(folder, vintage, done, settings)
    if not failed:
        print_files(folder, vintage)
    return failed


def finish_update(folder: Folder, vintage: str, done: Updated, settings: Settings) -> None:
    """Draw the report, and show the update in Dagster's UI."""
    with edition_snapshot(folder.root, vintage) as published:
        outputs = draw_outputs(published, settings, done.has_brief)
        from macro_assets.orchestration.finished_work import record_update  # imports Dagster

        record_update(published, done, outputs)
