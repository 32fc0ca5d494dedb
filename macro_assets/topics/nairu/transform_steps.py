"""The transforms that depend on the NAIRU model's settings."""

import pandas as pd

from macro_assets.engine.step import Context
from macro_assets.models.nairu.inputs import sample_between
from macro_assets.topics.data.transforms import dependent_step
from macro_assets.topics.expectations.steps import median_expectations
from macro_assets.transforms import anchor, supply


def _inflation_anchor(context: Context) -> pd.Series:
    mode, expected = context.settings["nairu.anchor"], median_expectations(context, "target")
    return anchor.inflation_anchor(mode, expected, context.series("rba_expectations"))


def _labour_force_trend(context: Context) -> pd.Series:
    start, end = context.settings["nairu.start"], context.settings["nairu.end"]
    sample = sample_between(start, end, context.vintage)
    return supply.labour_force_trend(context.series("labour_force_growth"), sample)


STEPS = (
    dependent_step(
        "labour_force_trend",
        _labour_force_trend,
        part="data",
        inputs=("labour_force_growth",),
        settings=("nairu.start", "nairu.end"),
        batch="transforms",
    ),
    dependent_step(
        "inflation_anchor",
        _inflation_anchor,
        part="nairu",
        inputs=("expectations_target", "rba_expectations"),
        settings=("nairu.anchor",),
    ),
    dependent_step(
        "rate_gap",
        lambda context: anchor.rate_gap(**context.all_series()),
        part="nairu",
        inputs=("cash_rate", "inflation_anchor", "r_star"),
    ),
)
