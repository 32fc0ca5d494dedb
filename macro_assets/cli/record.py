"""`macro record`"""

from typing import Annotated, Any

import typer

from macro_assets.cli.options import (
    DEFAULT_WAREHOUSE,
    ConfigOption,
    ForceOption,
    InsistOption,
    SourcesOption,
    VintageOption,
    WarehouseOption,
    warehouse_for,
)
from macro_assets.cli.output import SIMULATED, say, showing_progress
from macro_assets.cli.run import exit_on
from macro_assets.topics import POOL
from macro_assets.warehouse.layout import Folder

# The record needs today's fits, and a refit would leave their forecasts stale.
_PARTS = ["record", *POOL, "pooled"]


def record(
    source: SourcesOption = None,
    variant: Annotated[
        list[str] | None,
        typer.Option(help="A variant in the settings, to score beside the rest. Repeat it."),
    ] = None,
    vintage: VintageOption = None,
    config: ConfigOption = None,
    force: ForceOption = False,
    warehouse: WarehouseOption = DEFAULT_WAREHOUSE,
    insist: InsistOption = False,
) -> None:
    """Forecast from every quarter since 2001, and score that beside the RBA's forecasts."""
    from macro_assets.cli.building import build_vintage
    from macro_assets.cli.notes import print_new_notes, published_notes, vintage_notes
    from macro_assets.record.steps import check_settings
    from macro_assets.registry import load_settings

    settings: Any = load_settings(config, warehouse_for(warehouse, source))
    if variant:
        asked = settings.record.model_copy(update={"variants": variant})
        settings = settings.model_copy(update={"record": asked})
        check_settings(settings)
    folder = Folder(warehouse_for(warehouse, source or settings.sources))
    said = published_notes(folder)
    with showing_progress():
        built, failures = build_vintage(folder, settings, source, vintage, _PARTS, force, insist)
    exit_on(failures, folder)
    print_new_notes(vintage_notes(folder, built), said)
    _print_record(folder, built)


def _print_record(folder: Folder, vintage: str) -> None:
    from macro_assets.cli.summary import print_block
    from macro_assets.record import wording
    from macro_assets.warehouse.snapshot import snapshot

    with snapshot(folder.root, vintage) as published:
        if published.rows("track_origins").empty:
            return  # it stood aside for a variant, as the notices say
        if published.kind == "simulated":
            say(SIMULATED, "yellow")
        pairs = published.rows("track_comparisons")
        tables = [*wording.accuracy_tables(pairs)]
        tables.append(wording.details_table(pairs))
        for table in (*tables, wording.models_table(published.rows("track_scores"))):
            if table.rows:
                print_block(table)
        said = (
            *wording.conclusions(published),
            wording.revision_sentence(published),
            wording.failure_sentence(published),
        )
        say("\n".join(["", *filter(None, said), wording.HINDSIGHT]))
    say(f"Warehouse: {folder.database} (tables track_record, track_scores, track_comparisons)")
    say(f"Report:    {folder.report(vintage)}")
