"""What `macro run`, `backfill` and `record` build, and in which order."""

from dataclasses import replace

import pandas as pd

from macro_assets.cli.updating import finish_update
from macro_assets.common.errors import InputError
from macro_assets.common.settings import parse_quarter
from macro_assets.editions.assets import EDITION_ASSET, EDITION_STEPS
from macro_assets.editions.new_data import UpdateRequest
from macro_assets.engine.intake import (
    LIVE,
    SOURCE_ASSET,
    accept,
    gather_sources,
)
from macro_assets.orchestration.failures import StepFailure, failures_in, refusals
from macro_assets.orchestration.installed import REGISTRY
from macro_assets.orchestration.last_run import RunInputs
from macro_assets.orchestration.planning import plan_run
from macro_assets.orchestration.updating import run_update
from macro_assets.registry import Settings
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.locks import progress
from macro_assets.warehouse.migrations import upgrade
from macro_assets.warehouse.records import now


def build_vintage(
    folder: Folder,
    settings: Settings,
    sources: list[str] | None,
    vintage: str | None,
    only: list[str] | None,
    force: bool,
    insist: bool = False,
    with_edition: bool = True,
) -> tuple[str, list[StepFailure]]:
    """Return the vintage that leads, and what failed. Bad sources raise before any run."""
    assets = [x for x in REGISTRY.select(only or ()) if with_edition or x not in EDITION_STEPS]
    vintage = parse_quarter(vintage) if vintage is not None else None
    if SOURCE_ASSET not in assets:
        return _publish(folder, settings, vintage)
    sources = sources or settings.sources or [LIVE]
    upgrade(folder, REGISTRY.schema)
    gathered = gather_sources(folder, sources, settings, vintage and pd.Period(vintage), insist)
    request = RunInputs(folder, gathered, settings, assets)
    if same := request.last_built():
        _read_calendar(folder, settings, sources)
        if request.is_as_left(same):
            progress.info("Vintage %s is up to date: nothing has changed since the last run", same)
            return same, []
    plans = plan_run(folder, gathered, assets, vintage is None, force)
    intakes = [
        None if plan.stands else accept(folder, replace(gathered, asked=plan.quarter), force)
        for plan in plans
    ]
    if not same:
        _read_calendar(folder, settings, sources)

    from macro_assets.orchestration.execution import execute  # imports Dagster
    from macro_assets.orchestration.run_scope import PUBLISHING

    leading, failures, is_faultless = str(plans[0].quarter), list[StepFailure](), list[bool]()
    for plan, intake in zip(plans, intakes, strict=True):
        quarter = str(plan.quarter)
        if intake is None:
            progress.info("Vintage %s stands, as it is published from its own data", quarter)
            if EDITION_ASSET in plan.built:
                update = UpdateRequest(gathered.sources, with_kept=False)
                done = run_update(folder, quarter, update, settings)
                finish_update(folder, quarter, done, settings)
                failures += failures_in(done.records, EDITION_STEPS)
            continue
        purpose = " for the models that wait" if plan is not plans[0] else ""
        progress.info("Building vintage %s (%s)%s", quarter, intake.kind.replace("_", " "), purpose)

        def note() -> None:
            is_faultless.append(True)
            if len(is_faultless) == len(intakes) - intakes.count(None):
                request.note_success(leading)

        wanted = [*plan.assets, *PUBLISHING]
        stopped = execute(folder, settings, quarter, wanted, intake, force, if_faultless=note)
        failures += stopped or refusals(folder, quarter, REGISTRY.built_by(plan.assets, settings))
    return leading, failures


def _read_calendar(folder: Folder, settings: Settings, sources: list[str]) -> None:
    """Read the release calendar, but only in a run that goes to the publishers anyway."""
    if LIVE in sources:
        from macro_assets.engine.watch.observe import observe

        progress.debug("Reading the release calendar")
        observe(folder, REGISTRY.schema, settings.live, settings.watch, now())


def _publish(
    folder: Folder, settings: Settings, vintage: str | None
) -> tuple[str, list[StepFailure]]:
    from macro_assets.orchestration.execution import execute  # imports Dagster
    from macro_assets.orchestration.run_scope import PUBLISHING

    built = sorted(path.name for path in folder.tables("").glob("????Q?"))
    if not built or (vintage and vintage not in built):
        raise InputError(
            f"{folder.root} has nothing built for {vintage or 'any vintage'}, so there is nothing "
            "to publish. Run `macro run` without --only publish."
        )
    vintage = vintage or built[-1]
    return vintage, execute(folder, settings, vintage, PUBLISHING) or refusals(folder, vintage)
