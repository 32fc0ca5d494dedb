"""`macro status`"""

from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from macro_assets.cli.options import DEFAULT_WAREHOUSE, ConfigOption, WarehouseOption
from macro_assets.cli.output import SIMULATED, print_table, say
from macro_assets.common.errors import InputError
from macro_assets.warehouse.layout import Folder

if TYPE_CHECKING:
    from macro_assets.engine.watch.release_status import ReleaseStatus
    from macro_assets.engine.watch.state import Note

_VINTAGES = """
    SELECT vintage, kind, strftime(v.published_at, '%Y-%m-%d %H:%M'), count(*), count_if(stale),
           (SELECT count(DISTINCT asset) FROM checks c
            WHERE c.vintage = v.vintage AND blocking AND NOT passed)
    FROM vintages v JOIN results USING (vintage) GROUP BY 1, 2, 3 ORDER BY 1
"""
_PROBLEMS = """
    SELECT vintage, asset, 'failed',
           string_agg(name || coalesce(': ' || nullif(detail, ''), ''), '; ')
    FROM checks WHERE blocking AND NOT passed GROUP BY 1, 2
    UNION ALL SELECT vintage, asset, 'stale', stale_reason FROM results WHERE stale
    ORDER BY 1, 3, 2
"""


def status(
    check: Annotated[
        bool, typer.Option("--check", help="Ask the ABS first. Otherwise nothing is downloaded.")
    ] = False,
    config: ConfigOption = None,
    warehouse: WarehouseOption = DEFAULT_WAREHOUSE,
) -> None:
    """Show what is published, stale or failed, how fresh the outlook is, and what comes next."""
    from macro_assets.engine.watch.release_status import release_status
    from macro_assets.engine.watch.state import Watch, load_notes, load_watch

    folder, now = Folder(warehouse), datetime.now(UTC)
    if not check:
        _warn_of_bad_settings(config, warehouse)
    if folder.is_simulated():
        say(SIMULATED, "yellow")
        _print_published(folder)
        _print_edition(folder)
        return
    if check:
        from macro_assets.engine.watch.observe import observe
        from macro_assets.registry import load_settings, registry

        settings = load_settings(config, warehouse)
        observe(folder, registry().schema, settings.live, settings.watch, now, force=True)
    watch, notes = load_watch(folder), load_notes(folder)
    if folder.database.is_file() or folder.vintages() or (watch == Watch() and not notes):
        _print_published(folder)
    view = release_status(folder, watch)
    if view.newest is None:
        say("No vintage is published yet.")
    _print_freshness(folder, view, now, _print_edition(folder))
    _print_awaited(folder, view, now)
    _print_releases(view, now)
    _print_sensors(notes, view)
    if check and view.problems():
        raise typer.Exit(1)


def _warn_of_bad_settings(config: Path | None, warehouse: Path) -> None:
    from macro_assets.registry import load_settings

    try:
        load_settings(config, warehouse)
    except InputError as error:
        say(f"Warning: no run or sensor can use these settings. {error}", "yellow", stderr=True)


def _print_published(folder: Folder) -> None:
    from macro_assets.cli.notes import print_notes, vintage_notes
    from macro_assets.cli.origins import print_origins
    from macro_assets.warehouse.connection import reading

    if folder.vintages() and not any(folder.published.glob("????Q?.json")):
        print_origins(folder)  # built from the UI, and never published
        return
    with reading(folder) as connection:
        vintages, problems = (connection.execute(q).fetchall() for q in (_VINTAGES, _PROBLEMS))
    if vintages:
        print_table(["Vintage", "Kind", "Published (UTC)", "Results", "Stale", "Failed"], vintages)
    if problems:
        say()
        print_table(["Vintage", "Asset", "State", "Why"], problems)
    print_origins(folder)
    for vintage, *_ in vintages[-1:]:
        if notes := vintage_notes(folder, vintage):
            say(f"\nNotes on {vintage}", "bold")
            print_notes(notes)


def _print_edition(folder: Folder) -> str | None:
    """Print today's edition, and return its vintage."""
    from macro_assets.brief.console import summary
    from macro_assets.cli.summary import print_lines, print_waiting
    from macro_assets.editions.archive import current_edition
    from macro_assets.editions.edition_status import outputs_behind, why_behind
    from macro_assets.editions.snapshot import edition_snapshot
    from macro_assets.registry import registry

    if not ((edition := current_edition(folder)) and folder.database.is_file()):
        return None
    with edition_snapshot(folder.root) as newest:
        published = newest.for_outlook().fill_in(registry().schema)
        print_lines(summary(published, with_changes=False))
    print_waiting(folder, published.vintage)
    for line in filter(None, [why_behind(folder), *outputs_behind(folder, edition)]):
        say(line, "yellow")
    return published.vintage


def _print_freshness(
    folder: Folder, view: "ReleaseStatus", now: datetime, vintage: str | None
) -> None:
    from macro_assets.compat.reading import describe_freshness
    from macro_assets.editions import freshness
    from macro_assets.engine.watch.state import load_decision
    from macro_assets.warehouse.manifest import read_manifest

    manifest = read_manifest(folder, vintage or str(view.newest)) if view.newest else None
    if manifest is None or "outlook" not in manifest.results:
        return
    if vintage is None:
        say(f"\n{describe_freshness(manifest)}", "bold")
    released = freshness.arrivals(manifest, view.watch, load_decision(folder))
    if unseen := [each.words for each in released if not each.is_taken_in]:
        say(f"It lacks: {'; '.join(unseen)}. Run `{folder.command('update')}`.", "yellow")
    say(freshness.describe_next(view.watch, now))


def _print_awaited(folder: Folder, view: "ReleaseStatus", now: datetime) -> None:
    from macro_assets.sources.calendar.coverage import advanced
    from macro_assets.topics import pool

    for release in advanced(view.newest, view.held, view.watch.reach) if view.newest else ():
        refresh = f"run --vintage {view.newest} --source kept --source live:{release.key}"
        say(
            f"\n{view.newest} was built before the latest {release.title}. "
            f"Add it with `{folder.command(refresh)}`.",
            "yellow",
        )
    if view.next_vintage is None:
        return
    waiting = view.awaited(view.next_vintage, pool().sources)
    if not waiting:
        run = folder.command(f"run --vintage {view.next_vintage}")
        say(f"\nThe ABS has released what {view.next_vintage} needs. Build it with `{run}`.")
        return
    say(f"\nThe next vintage, {view.next_vintage}, is waiting for:", "bold")
    rows = [(r.title, month, view.when(r, month, now)) for r, month in waiting.items()]
    print_table(["Release", "Issue to", "When"], rows)


def _print_releases(view: "ReleaseStatus", now: datetime) -> None:
    from macro_assets.sources.calendar.coverage import ABS_RELEASES
    from macro_assets.sources.calendar.entries import local_time

    say()
    for release in ABS_RELEASES:
        if late := view.overdue(release, now, timedelta(0)):
            when = view.when(release, late.month, now)
            say(f"Not arrived: {release.title}, {late.reference_period}, {when}.", "yellow")
    for problem in view.problems():
        say(problem, "yellow")
    read_at = view.watch.calendar.read_at
    state = f"was read on {local_time(read_at)}" if read_at else "has not been read"
    say(f"The ABS calendar {state}. `macro status --check` asks the ABS now.", "dim")


def _print_sensors(notes: list["Note"], view: "ReleaseStatus") -> None:
    from macro_assets.sources.calendar.entries import local_time

    for note in notes:
        say(f"\nSensor {note.sensor}, when it last woke on {local_time(note.written_at)}:", "bold")
        for line in note.text.splitlines():
            if line not in view.problems():
                say(f"  {line}")
    if not notes:
        say("No sensor has run here. `macro ui` starts them.", "dim")
