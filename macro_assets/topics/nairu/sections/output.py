"""The output gap and potential output."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from macro_assets.report.blocks import Block, Section
from macro_assets.report.charts import Band, Chart, Line, estimate
from macro_assets.report.lookup import as_read, path
from macro_assets.report.style import INK, colour_and_dash
from macro_assets.report.wording import interval, number, probability, signed
from macro_assets.topics.nairu.labels import fit_asset, model_label, nairu_models
from macro_assets.warehouse.snapshot import Snapshot

_RECENT_QUARTERS = 40


def _build(published: Snapshot) -> Iterator[Block]:
    models = nairu_models(published)
    if "nairu" in models:
        yield from _full_model(published)
    if models != ["nairu"]:
        yield _comparison(published, models)


def _full_model(published: Snapshot) -> Iterator[Block]:
    gap, growth, potential = (
        path(published, "nairu", variable)
        for variable in ("output_gap", "potential_growth", "potential_output")
    )
    log_gdp = as_read(published, "nairu", "log_gdp")
    gdp_growth, last = log_gdp.diff(4).dropna(), gap.iloc[-1]
    yield (
        f"The output gap was {signed(last['median'])}% of potential in {gap.index[-1]}, with a 90% "
        f"interval of {interval(last)}. The probability that output was above potential is "
        f"{probability(1 - last['p_below_zero'])}. Over the year potential grew by "
        f"{number(growth['median'].iloc[-1])}% and GDP by {number(gdp_growth.iloc[-1])}%."
    )
    yield Chart(
        "output_gap",
        "The output gap",
        "Per cent of potential output",
        estimate("Output gap", gap),
        overlay="output_gap",
        assets=["nairu"],
    )
    low, high = (_billions(potential[end]) for end in ("hdi_low", "hdi_high"))
    yield Chart(
        "potential_output",
        "GDP and potential output",
        "$ billion a quarter, chain volume",
        [
            Line("Potential", _billions(potential["median"]), width=2.5),
            Band("90% interval", low, high),
            Line("GDP", _billions(log_gdp), INK, width=1.5),
        ],
        width="half",
        since=gap.index[-1] - _RECENT_QUARTERS,
        assets=["nairu"],
    )
    yield Chart(
        "potential_growth",
        "Growth of GDP and of potential",
        "Year-ended, per cent (100 × the change in logs)",
        [*estimate("Potential", growth), Line("GDP", gdp_growth, INK, width=1)],
        width="half",
        overlay="potential_growth",
        assets=["nairu"],
    )


def _billions(hundred_log_millions: pd.Series) -> pd.Series:
    return np.exp(hundred_log_millions / 100) / 1000


def _comparison(published: Snapshot, models: list[str]) -> Chart:
    layers = [
        Line(
            model_label(model), path(published, model, "output_gap")["median"], *colour_and_dash(i)
        )
        for i, model in enumerate(models)
    ]
    return Chart(
        "output_gap_models",
        "The output gap in each model",
        "Per cent of potential output, medians",
        layers,
        height=300,
        assets=[fit_asset(model) for model in models],
    )


SECTION = Section(
    "output",
    "The NAIRU model: output",
    _build,
    assets=("nairu", "nairu_core", "variant.*.nairu"),
    overlays=("output_gap", "potential_growth"),
    appendix="Good for potential built up from capital, labour and productivity. Its gap follows "
    "the change in unemployment, so it is no measure of slack.",
)
