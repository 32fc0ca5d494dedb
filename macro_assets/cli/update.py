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
        bool, typer.Option("--force", help="Move any update of a later date to history.")
    ] = False,
    warehouse: WarehouseOption = DEFAULT_WAREHOUSE,
    insist: InsistOption = False,
) -> None:
    """Bring the outlook up to date with what was published after the vintage, with no refit."""
    from macro_assets.cli.summary import print_files
    from macro_assets.common.settings import parse_quarter
    from macro_assets.engine.intake import KEPT, LIVE
    from macro_assets.orchestration.execution import execute, refusals
    from macro_assets.orchestration.installed import REGISTRY
    from macro_assets.orchestration.pipeline import PUBLISHING, WAREHOUSE
    from macro_assets.orchestration.update_asset import UPDATE, update_config
    from macro_assets.topics.settings import load_settings
    from macro_assets.topics.update.files import take_in_update, updatable
    from macro_assets.warehouse.migrations import upgrade

    settings = load_settings(config)
    folder = Folder(warehouse_for(warehouse, source or settings.sources))
    with showing_progress():
        manifest = updatable(folder, parse_quarter(vintage) if vintage is not None else None)
        upgrade(folder, REGISTRY.schema)
        vintage = manifest.vintage
        named = [each.replace("{vintage}", vintage) for each in source or ()]
        usual = [each for each in settings.sources if "{vintage}" not in each]
        sources = named or usual or [KEPT if folder.is_simulated() else LIVE]
        listing = take_in_update(folder, vintage, sources, settings, insist)
        ops = update_config([f"{KEPT}:{listing}"], force)
        stopped = execute(folder, settings, vintage, [UPDATE, WAREHOUSE], op_config=ops)
        failures = stopped or refusals(folder, vintage, [UPDATE])
    if not failures:  # the figures need not wait for the report to be drawn
        _print_update(folder, vintage)
    if not stopped:
        with showing_progress("Drawing the report and the brief"):
            failures = [*failures, *execute(folder, settings, vintage, PUBLISHING[1:])]
    if all(failure.step in PUBLISHING[1:] for failure in failures):
        print_files(folder, vintage)
    exit_on(failures)


def _print_update(folder: Folder, vintage: str) -> None:
    from macro_assets.cli.summary import print_block
    from macro_assets.topics.update import wording
    from macro_assets.topics.update.files import ASSET, updatable
    from macro_assets.warehouse.snapshot import snapshot

    record = updatable(folder, vintage).records[ASSET]
    as_of = record.details["as_of"]
    with snapshot(folder.root, vintage) as published:
        updates, news, summaries = (
            published.rows(name, as_of=as_of)
            for name in ("updates", "update_news", "update_summaries")
        )
        newest = f"{published.rows('update_summaries')['as_of'].max():%Y-%m-%d}"
    for notice in record.notices:
        say(f"Note: {notice}", "dim")
    say(f"\nUpdate of vintage {vintage}, as of {as_of}", "bold")
    if published.kind == "simulated":
        say(SIMULATED, "yellow")
    say(f"{summaries['seen'].item()}.\n{wording.describe_start(summaries.iloc[0])}")
    tables = [wording.news_table(news, wording.current_quarter(updates))] if len(news) else []
    for table in (*tables, wording.now_table(updates), wording.forecast_table(updates)):
        print_block(table)
    if newest > as_of:
        say(f"The update as of {newest} remains the newest. --force moves it to history.", "yellow")
