"""The vintages that one set of sources calls for, from the command line or the drop folder."""

from dataclasses import replace

from macro_assets.engine.intake import (
    GatheredSources,
    holdings_in,
)
from macro_assets.engine.planning import PlannedVintage, plan_vintages
from macro_assets.orchestration.installed import REGISTRY
from macro_assets.sources.vintages import refuse_suspect_values
from macro_assets.topics import pool
from macro_assets.topics.edition.latest_step import why_not_today
from macro_assets.topics.update.latest import read_latest
from macro_assets.warehouse.editions import EDITION_ASSET
from macro_assets.warehouse.layout import Folder


def plan_run(
    folder: Folder,
    gathered: GatheredSources,
    assets: list[str],
    may_step_back: bool,
    force: bool = False,
) -> list[PlannedVintage]:
    """Put the edition's vintage first, and check its later figures before anything is stored."""
    holdings = holdings_in(gathered.sources)
    refuse_suspect_values(holdings, gathered.asked)
    plans = plan_vintages(folder, holdings, REGISTRY, assets, gathered.asked, may_step_back)
    plans.sort(key=lambda plan: EDITION_ASSET not in plan.built)
    first = plans[0]
    makes_edition = EDITION_ASSET in first.built
    if makes_edition and not why_not_today(folder, holdings, first.quarter, pool().sources):
        read_latest(holdings, first.quarter, pool().sources)
    # With nothing else to do, the run goes ahead, for intake to refuse it and say why.
    is_idle = all(plan.stands for plan in plans) and not (makes_edition and may_step_back)
    return [replace(plan, stands=plan.stands and not (force or is_idle)) for plan in plans]
