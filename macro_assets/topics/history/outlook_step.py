"""Why the outlook moved since the previous vintage."""

from dataclasses import replace
from typing import TYPE_CHECKING

import pandas as pd

from macro_assets.engine.step import Context, Step
from macro_assets.inference.settings import SamplingSettings
from macro_assets.models.outlook.settings import OutlookSettings
from macro_assets.sources.catalog import BY_NAME
from macro_assets.sources.spans import empty_series
from macro_assets.topics.history.steps import by_todays_code, previous_context, previous_versions
from macro_assets.warehouse.records import Result

if TYPE_CHECKING:
    from macro_assets.models.history.outlook import VintageFits

MODEL, TABLE = "outlook", "outlook_comparisons"


def _fits(context: Context) -> "VintageFits":
    from macro_assets.models.history.outlook import OutlookFit, VintageFits  # imports Numba

    record = context.records[MODEL]
    method = (
        OutlookSettings.model_validate(record.recipe.settings[MODEL]),
        SamplingSettings.model_validate(record.recipe.settings["sampling"]),
    )
    # A vintage that an earlier release built lacks the series that were added since.
    sources = {
        name: context.series(name) if name in context.records else empty_series(name)
        for name in BY_NAME
    }
    data, posterior = context.model_inputs(MODEL), context.posterior(MODEL)
    fit = OutlookFit.from_seed(data, posterior, record.seed or 0)
    return VintageFits(sources, method, fit, by_todays_code(context, MODEL))


def compare_outlooks(old: Context, new: Context) -> dict[str, pd.DataFrame]:
    from macro_assets.models.history.outlook import compare

    # So that an optional series that the sources lack is still by month.
    monthly = [name for name, spec in BY_NAME.items() if spec.frequency == "monthly"]
    vintages = (_fits(replace(each, monthly=monthly)) for each in (old, new))
    return {TABLE: compare(*vintages)}


def _run(context: Context) -> Result:
    previous = previous_context(context.store, MODEL)
    if previous is None or context.records[MODEL].posterior is None:
        return Result()
    return Result(compare_outlooks(previous, context))


STEP = Step(
    "outlook_comparison",
    "The change in the outlook since the previous vintage, split into revised data and the new "
    "quarter's prices, wages, jobs, output and rates. Empty if that vintage has no outlook.",
    _run,
    group="analysis",
    part="outlook_history",
    inputs=(MODEL, *BY_NAME),
    accepts_late_series=True,
    elsewhere=lambda store: previous_versions(previous_context(store, MODEL)),
)
