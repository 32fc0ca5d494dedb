"""The vintages that one set of sources calls for, from the command line or the drop folder."""

from dataclasses import replace

from macro_assets.editions.archive import current_edition
from macro_assets.editions.assets import EDITION_ASSET
from macro_assets.editions.latest_figures import read_latest
from macro_assets.editions.new_data import why_not_today
from macro_assets.engine.intake import GatheredSources
from macro_assets.engine.parsed_sources import parse_sources
from macro_assets.engine.planning import PlannedVintage, plan_vintages
from macro_assets.orchestration.installed import REGISTRY
from macro_assets.sources.checks.screening import refuse_suspect_values
from macro_assets.topics import pool
from macro_assets.warehouse.layout import Folder


def plan_run(
    folder: Folder,
    gathered: GatheredSources,
    assets: list[str],
    may_step_back: bool,
    force: bool = False,
) -> list[PlannedVintage]:
    """Put the edition's vintage first, and check its later figures before anything is stored."""
    contents = parse_sources(folder, gathered.sources)
    refuse_suspect_values(contents, gathered.asked)
    plans = plan_vintages(folder, contents, REGISTRY, assets, gathered.asked, may_step_back)
    plans.sort(key=lambda plan: EDITION_ASSET not in plan.built)
    first = plans[0]
    makes_edition = EDITION_ASSET in first.built
    if makes_edition and not why_not_today(contents, first.quarter, current_edition(folder)):
        read_latest(contents, first.quarter, pool().sources)
    # With nothing else to do, the run goes ahead, for intake to refuse it and say why.
    is_idle = all(plan.stands for plan in plans) and not (makes_edition and may_step_back)
    return [replace(plan, stands=plan.stands and not (force or is_idle)) for plan in plans]
