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
from macro_assets.cli.output import showing_progress
from macro_assets.cli.run import exit_on
from macro_assets.warehouse.layout import Folder


def update(
    source: Annotated[
        list[str] | None,
        typer.Option(
            "--source",
            help="Where the new figures come from: a file or folder, live (download them, the "
            "default), live:RELEASE (download one release) or kept (nothing new, as when only the "
            "settings have changed). The last edition's files supply everything else.",
        ),
    ] = None,
    vintage: VintageOption = None,
    config: ConfigOption = None,
    force: Annotated[
        bool,
        typer.Option(
            "--force", help="Go back to earlier data, and withdraw the editions that saw more."
        ),
    ] = False,
    withdraw: Annotated[
        list[int] | None,
        typer.Option(help="Mark this edition as a mistake, and drop its files.", metavar="N"),
    ] = None,
    dry_run: Annotated[
        bool,
        typer.Option(
            "--dry-run",
            help="Show the edition that would follow, and store nothing. If --config changes a "
            "pooled model, show a refit with it beside the published figures.",
        ),
    ] = False,
    warehouse: WarehouseOption = DEFAULT_WAREHOUSE,
    insist: InsistOption = False,
) -> None:
    """Add new figures to the last edition's, and publish a new edition with its brief."""
    from macro_assets.cli.updating import preview_update, publish_update
    from macro_assets.common.settings import parse_quarter
    from macro_assets.editions.fits import updatable
    from macro_assets.editions.new_data import gather_request
    from macro_assets.editions.trial import keeping_announced_prices, sections_to_try
    from macro_assets.engine.intake import KEPT, LIVE
    from macro_assets.registry import load_settings, registry
    from macro_assets.warehouse.migrations import upgrade

    settings = load_settings(config, warehouse_for(warehouse, source))
    folder = Folder(warehouse_for(warehouse, source or settings.sources))
    manifest = updatable(folder, None if vintage is None else parse_quarter(vintage))
    vintage = manifest.vintage
    named = [each.replace("{vintage}", vintage) for each in source or ()]
    usual = [each for each in settings.sources if "{vintage}" not in each]
    specs = named or usual or [KEPT if folder.is_simulated() else LIVE]
    is_trial = dry_run and bool(sections_to_try(manifest, settings))
    if trial_only := is_trial and not (source or force or withdraw):
        specs, settings = [], keeping_announced_prices(folder, settings)
    with showing_progress():
        if not dry_run:
            upgrade(folder, registry().schema)
        request = gather_request(folder, specs, settings, insist, force, withdraw or ())
    if dry_run:
        preview_update(folder, vintage, request, settings, trial_only)
    else:
        exit_on(publish_update(folder, vintage, request, settings), folder)
