"""`macro run`"""

from typing import TYPE_CHECKING

import typer

from macro_assets.cli.options import (
    DEFAULT_WAREHOUSE,
    ConfigOption,
    ForceOption,
    InsistOption,
    OnlyOption,
    SourcesOption,
    VintageOption,
    WarehouseOption,
    warehouse_for,
)
from macro_assets.cli.output import say, showing_progress
from macro_assets.warehouse.layout import Folder

if TYPE_CHECKING:
    from macro_assets.orchestration.failures import StepFailure


def run(
    source: SourcesOption = None,
    vintage: VintageOption = None,
    only: OnlyOption = None,
    config: ConfigOption = None,
    force: ForceOption = False,
    warehouse: WarehouseOption = DEFAULT_WAREHOUSE,
    insist: InsistOption = False,
) -> None:
    """Fit each model to the newest quarter for which it has data, and publish today's edition."""
    from macro_assets.cli.building import build_vintage
    from macro_assets.cli.notes import published_notes
    from macro_assets.cli.summary import print_summary
    from macro_assets.cli.variants import variant_tables
    from macro_assets.registry import load_settings, registry

    settings = load_settings(config, warehouse_for(warehouse, source))
    folder = Folder(warehouse_for(warehouse, source or settings.sources))
    said = published_notes(folder)
    with showing_progress():
        built, failures = build_vintage(folder, settings, source, vintage, only, force, insist)
    assets, asked = registry().select(only or ()), built if vintage else None
    print_summary(folder, built, said, variant_tables(folder, settings, assets, asked))
    exit_on(failures, folder)


def exit_on(failures: list["StepFailure"], folder: Folder) -> None:
    from macro_assets.editions.edition_status import why_behind

    for failure in failures:
        say(f"Error: {failure.message}", "red", stderr=True)
    if failures:
        if standing := why_behind(folder):
            say(standing, "yellow", stderr=True)
        raise typer.Exit(max(failure.exit_code for failure in failures))
