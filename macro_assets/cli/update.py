"""`macro update`"""

from typing import Annotated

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


def update(
    source: Annotated[
        list[str] | None,
        typer.Option(
            "--source",
            help="live (the default), kept (the last update's files), live:RELEASE, or a file or "
            "folder. They are laid over the vintage's own files, and the later wins.",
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
    warehouse: WarehouseOption = DEFAULT_WAREHOUSE,
    insist: InsistOption = False,
) -> None:
    """Make today's edition from what has been published since the vintage."""
    from macro_assets.cli.building import run_update
    from macro_assets.cli.summary import print_files
    from macro_assets.common.settings import parse_quarter
    from macro_assets.engine.intake import KEPT, LIVE
    from macro_assets.orchestration.execution import execute
    from macro_assets.orchestration.installed import REGISTRY
    from macro_assets.orchestration.report_asset import REPORT
    from macro_assets.topics.settings import load_settings
    from macro_assets.topics.update.files import take_in_update, updatable
    from macro_assets.warehouse.editions import edition_numbers, read_edition
    from macro_assets.warehouse.migrations import upgrade

    settings = load_settings(config)
    folder = Folder(warehouse_for(warehouse, source or settings.sources))
    with showing_progress():
        manifest = updatable(folder, parse_quarter(vintage) if vintage is not None else None)
        for number in withdraw or ():
            read_edition(folder, number)
        upgrade(folder, REGISTRY.schema)
        vintage = manifest.vintage
        named = [each.replace("{vintage}", vintage) for each in source or ()]
        usual = [each for each in settings.sources if "{vintage}" not in each]
        sources = named or usual or [KEPT if folder.is_simulated() else LIVE]
        listing = take_in_update(folder, vintage, sources, settings, insist)
        before = max(edition_numbers(folder), default=0)
        failures = run_update(folder, settings, vintage, listing, force, withdraw)
    if not failures:  # the figures need not wait for the report to be drawn
        _print_update(folder, vintage, before)
        with showing_progress("Drawing the report"):
            failures = execute(folder, settings, vintage, [REPORT])
        print_files(folder, vintage)
    exit_on(failures, folder)


def _print_update(folder: Folder, vintage: str, last_edition: int) -> None:
    from macro_assets.cli.summary import print_lines, print_notices
    from macro_assets.topics.edition import wording as edition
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
