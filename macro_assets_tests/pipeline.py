"""The pipeline's steps without Dagster around them, for tests whose subject is not Dagster."""

from graphlib import TopologicalSorter

import pandas as pd

from macro_assets.orchestration.intake import SOURCE_ASSET, take_in
from macro_assets.orchestration.pipeline import UPSTREAM, select
from macro_assets.orchestration.runner import run_step
from macro_assets.orchestration.settings import Settings
from macro_assets.orchestration.steps import STEPS
from macro_assets.orchestration.steps.series import source_result
from macro_assets.sources.catalog import BY_NAME
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.publish import publish
from macro_assets.warehouse.records import Recipe
from macro_assets.warehouse.store import Store

STEP = {step.name: step for step in STEPS}


def build(warehouse, sources, only, vintage=None, settings=None, force=False):
    """Run and publish; returns the names of the steps that were computed, not reused."""
    folder, settings = Folder(warehouse), settings or Settings()
    asked = pd.Period(vintage) if vintage else None
    intake = take_in(folder, [str(each) for each in sources], settings, asked, force)
    store = Store(folder, str(intake.vintage.quarter))
    recipe = Recipe(inputs={}, settings={}, code_version="")
    store.save(SOURCE_ASSET, source_result(intake), recipe, None)
    chosen = set(select(only)) & STEP.keys()
    order = [name for name in TopologicalSorter(UPSTREAM).static_order() if name in chosen]
    computed = {name for name in order if not run_step(STEP[name], store, settings).reused}
    publish(folder, store.vintage)
    return computed - BY_NAME.keys()


def write_tidy(path, series):
    """Series by catalogue name, as a tidy CSV."""
    rows = [
        pd.DataFrame({"series_id": BY_NAME[name].series_id, "period": each.index, "value": each})
        for name, each in series.items()
    ]
    pd.concat(rows).to_csv(path, index=False, float_format="%.4f")
    return path
