"""`macro update`"""

from typing import TYPE_CHECKING, Annotated

import typer

from macro_assets.cli.options import (
    DEFAULT_WAREHOUSE,
    ConfigOption,
    InsistOption,
    VintageOption,
    WarehouseOption,
    warehouse_for,
)
from macro_assets.cli.output import SIMULATED, say, showing_progress
from macro_assets.cli.run import exit_on
from macro_assets.warehouse.layout import Folder

if TYPE_CHECKING:
    from macro_assets.topics.settings import Settings


def update(
    source: Annotated[
        list[str] | None,
        typer.Option(
            "--source",
            help="live (the default), kept (the last update's files), live:RELEASE, or a file or "
            "folder. They are laid over the last edition's files, and the later wins.",
        ),
    ] = None,
    vintage: VintageOption = None,
    config: ConfigOption = None,
    force: Annotated[
        bool, typer.Option("--force", help="Withdraw the editions and updates that saw later data.")
    ] = False,
    withdraw: Annotated[
        list[int] | None, typer.Option(help="Mark this edition as a mistake first.", metavar="N")
    ] = None,
    dry_run: Annotated[
        bool,
        typer.Option("--dry-run", help="Show the edition that would follow, and store nothing."),
    ] = False,
    warehouse: WarehouseOption = DEFAULT_WAREHOUSE,
    insist: InsistOption = False,
) -> None:
    """Make today's edition from what has been published since the vintage."""
    from macro_assets.cli.summary import print_files
    from macro_assets.topics.settings import load_settings

    settings = load_settings(config)
    folder = Folder(warehouse_for(warehouse, source or settings.sources))
    if dry_run:
        from macro_assets.cli.dry_run import make_edition, scratch_copy
        from macro_assets.topics.update.files import updatable

        updatable(folder, None)  # so that an error names the real warehouse
        with scratch_copy(folder) as copy:
            with showing_progress():
                vintage, listing, before = _take_in(
                    copy, settings, source, vintage, withdraw, insist
                )
                make_edition(copy, settings, vintage, listing, force, withdraw or [])
            _print_dry_run(copy, vintage, before)
        return

    from macro_assets.cli.building import run_update

    with showing_progress():
        vintage, listing, before = _take_in(folder, settings, source, vintage, withdraw, insist)
        failures = run_update(folder, settings, vintage, listing, force, withdraw)
    if not failures:  # the figures need not wait for the report to be drawn
        from macro_assets.orchestration.execution import execute
        from macro_assets.orchestration.report_asset import REPORT

        _print_update(folder, vintage, before)
        with showing_progress("Drawing the report"):
            failures = execute(folder, settings, vintage, [REPORT])
        print_files(folder, vintage)
    exit_on(failures, folder)


def _take_in(
    folder: Folder,
    settings: "Settings",
    source: list[str] | None,
    vintage: str | None,
    withdraw: list[int] | None,
    insist: bool,
) -> tuple[str, str, int]:
    """Keep the files. Return the vintage, their listing, and the number of the last edition."""
    from macro_assets.common.settings import parse_quarter
    from macro_assets.engine.intake import KEPT, LIVE
    from macro_assets.topics import registry
    from macro_assets.topics.update.files import take_in_update, updatable
    from macro_assets.warehouse.editions import edition_numbers, read_edition
    from macro_assets.warehouse.migrations import upgrade

    vintage = updatable(folder, parse_quarter(vintage) if vintage is not None else None).vintage
    for number in withdraw or ():
        read_edition(folder, number)
    upgrade(folder, registry().schema)
    named = [each.replace("{vintage}", vintage) for each in source or ()]
    usual = [each for each in settings.sources if "{vintage}" not in each]
    sources = named or usual or [KEPT if folder.is_simulated() else LIVE]
    listing = take_in_update(folder, vintage, sources, settings, insist)
    return vintage, listing, max(edition_numbers(folder), default=0)


def _print_dry_run(copy: Folder, vintage: str, last_edition: int) -> None:
    from macro_assets.cli.summary import print_lines, print_notices
    from macro_assets.topics.edition.standing import EDITION_STEPS
    from macro_assets.topics.edition.summary import summary
    from macro_assets.warehouse.snapshot import snapshot

    with snapshot(copy.root, vintage) as published:
        print_notices(published, EDITION_STEPS)
        if published.kind == "simulated":
            say(SIMULATED, "yellow")
        if (published.edition or 0) > last_edition:
            say("\nDRY RUN. This edition would follow, and is not published.", "bold")
            print_lines(summary(published))
        else:
            say("These files would make no new edition.")
    say("This was a dry run: nothing was stored.", "bold")


def _print_update(folder: Folder, vintage: str, last_edition: int) -> None:
    from macro_assets.cli.summary import print_lines, print_notices
    from macro_assets.topics.edition import summary as edition
    from macro_assets.topics.edition.standing import EDITION_STEPS
    from macro_assets.topics.update import wording as update
    from macro_assets.topics.update.files import ASSET
    from macro_assets.warehouse.snapshot import snapshot

    with snapshot(folder.root, vintage) as published:
        is_today = bool(published.edition) and published.edition == published.current_edition
        print_notices(published, EDITION_STEPS if is_today else (ASSET, *EDITION_STEPS))
        if published.kind == "simulated":
            say(SIMULATED, "yellow")
        print_lines((edition if is_today else update).summary(published))
        if is_today and (published.edition or 0) <= last_edition:
            say(f"Nothing changes the answer, so edition {published.edition} stands.", "bold")
