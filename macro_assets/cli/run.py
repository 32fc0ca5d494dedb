"""`macro run`"""

from functools import partial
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
from macro_assets.common.errors import InputError
from macro_assets.warehouse.layout import Folder

if TYPE_CHECKING:
    from macro_assets.orchestration.execution import StepFailure
    from macro_assets.topics.settings import Settings


def run(
    source: SourcesOption = None,
    vintage: VintageOption = None,
    only: OnlyOption = None,
    config: ConfigOption = None,
    force: ForceOption = False,
    warehouse: WarehouseOption = DEFAULT_WAREHOUSE,
    insist: InsistOption = False,
) -> None:
    """Build one vintage and publish it. Whatever has not changed is reused."""
    from macro_assets.cli.summary import print_summary
    from macro_assets.topics.settings import load_settings

    settings = load_settings(config)
    folder = Folder(warehouse_for(warehouse, source or settings.sources))
    with showing_progress():
        built, failures = build_vintage(folder, settings, source, vintage, only, force, insist)
    print_summary(folder, built)
    exit_on(failures)


def exit_on(failures: list["StepFailure"]) -> None:
    for failure in failures:
        say(f"Error: {failure.message}", "red", stderr=True)
    if failures:
        raise typer.Exit(max(failure.exit_code for failure in failures))


def build_vintage(
    folder: Folder,
    settings: "Settings",
    sources: list[str] | None,
    vintage: str | None,
    only: list[str] | None,
    force: bool,
    insist: bool = False,
) -> tuple[str, list["StepFailure"]]:
    """Return the vintage that was built, and what failed. Bad sources raise before any run."""
    import pandas as pd

    from macro_assets.common.settings import parse_quarter
    from macro_assets.engine.intake import LIVE, SOURCE_ASSET, accept, gather_sources
    from macro_assets.orchestration.installed import REGISTRY
    from macro_assets.orchestration.last_run import RunInputs
    from macro_assets.warehouse.locks import progress
    from macro_assets.warehouse.migrations import upgrade

    assets = REGISTRY.select(only or ())
    vintage = parse_quarter(vintage) if vintage is not None else None
    if SOURCE_ASSET not in assets:
        return _publish(folder, settings, vintage)
    asked = pd.Period(vintage) if vintage else None
    sources = sources or settings.sources or [LIVE]
    upgrade(folder, REGISTRY.schema)
    gathered = gather_sources(folder, sources, settings, asked, insist)
    request = RunInputs(folder, gathered, settings, assets)
    if same := request.last_built():
        _read_calendar(folder, settings, sources)
        if request.is_as_left(same):
            progress.info("Vintage %s is up to date: nothing has changed since the last run", same)
            return same, []
    intake = accept(folder, gathered, force)
    if not same:
        _read_calendar(folder, settings, sources)
    vintage = str(intake.vintage.quarter)
    progress.info("Building vintage %s (%s)", vintage, intake.kind.replace("_", " "))

    from macro_assets.orchestration.execution import execute, refusals  # imports Dagster
    from macro_assets.orchestration.pipeline import PUBLISHING

    note = partial(request.note_success, vintage)
    failures = execute(
        folder, settings, vintage, [*assets, *PUBLISHING], intake, force, if_faultless=note
    )
    return vintage, failures or refusals(folder, vintage, REGISTRY.built_by(assets, settings))


def _read_calendar(folder: Folder, settings: "Settings", sources: list[str]) -> None:
    """Read the release calendar, but only in a run that goes to the publishers anyway."""
    from macro_assets.engine.intake import LIVE

    if LIVE in sources:
        from macro_assets.engine.watch.observe import observe
        from macro_assets.orchestration.installed import REGISTRY
        from macro_assets.warehouse.locks import progress
        from macro_assets.warehouse.records import now

        progress.debug("Reading the release calendar")
        observe(folder, REGISTRY.schema, settings.live, settings.watch, now())


def _publish(
    folder: Folder, settings: "Settings", vintage: str | None
) -> tuple[str, list["StepFailure"]]:
    from macro_assets.orchestration.execution import execute, refusals
    from macro_assets.orchestration.pipeline import PUBLISHING

    vintage = _vintage_to_publish(folder, vintage)
    return vintage, execute(folder, settings, vintage, PUBLISHING) or refusals(folder, vintage)


def _vintage_to_publish(folder: Folder, vintage: str | None) -> str:
    built = sorted(path.name for path in folder.tables("").glob("????Q?"))
    if not built or (vintage and vintage not in built):
        raise InputError(
            f"{folder.root} has nothing built for {vintage or 'any vintage'}, so there is nothing "
            "to publish. Run `macro run` without --only publish."
        )
    return vintage or built[-1]
