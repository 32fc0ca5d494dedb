"""The pipeline's steps without Dagster around them, for tests whose subject is not Dagster."""

import pandas as pd

from macro_assets.editions.assets import EDITION_STEPS
from macro_assets.engine.intake import store_sources
from macro_assets.engine.publishing import publish_vintage
from macro_assets.engine.runner import run_step, save_sources
from macro_assets.registry import registry
from macro_assets.sources.catalog import BY_NAME
from macro_assets.topics.data.series import source_result
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.store import Store


def build(
    warehouse, sources, only, vintage=None, settings=None, force=False, insist=False, known=None
):
    """Run and publish; returns the names of the steps that were computed, not reused."""
    known = known or registry()
    folder, settings = Folder(warehouse), settings or known.settings()
    asked = pd.Period(vintage) if vintage else None
    intake = store_sources(folder, [str(each) for each in sources], settings, asked, force, insist)
    store = Store(folder, str(intake.vintage.quarter))
    save_sources(store, source_result(intake), known)
    chosen = set(known.select(only)) - set(EDITION_STEPS)  # as before there were editions
    steps = [step for name, step in known.steps.items() if name in chosen]
    computed = {step.name for step in steps if not run_step(step, store, settings, known).reused}
    publish_vintage(folder, store.vintage, known)
    always_run = {*BY_NAME, "outside_forecasts", "market_curve", "first_prints", "past_futures"}
    return computed - always_run


def write_tidy(path, series):
    """Series by catalogue name, as a tidy CSV."""
    rows = [
        pd.DataFrame({"series_id": BY_NAME[name].series_id, "period": each.index, "value": each})
        for name, each in series.items()
    ]
    pd.concat(rows).to_csv(path, index=False, float_format="%.4f")
    return path
