"""The Phillips curves' slopes, regime by regime."""

from collections.abc import Iterator

import pandas as pd

from macro_assets.models.nairu.economy import REGIME_STARTS, regime_of
from macro_assets.report.blocks import Block, Notice, Section, Table
from macro_assets.report.charts import Chart, Intervals
from macro_assets.report.lookup import as_read, marked
from macro_assets.report.style import PALETTE
from macro_assets.report.wording import MISSING, listed, mid_sentence, number, with_interval
from macro_assets.topics.nairu.labels import model_label, nairu_models
from macro_assets.warehouse.snapshot import Snapshot

_CURVES = {"pi": "Prices", "wg": "Unit labour costs", "hcoe": "Hourly wages"}
_REGIMES = {"pre_gfc": "Before the GFC", "gfc": "After the GFC", "covid": "After COVID"}


def _build(published: Snapshot) -> Iterator[Block]:
    fits = {
        model: published.rows("parameters", model=model).set_index("parameter")
        for model in nairu_models(published)
    }
    if "nairu" in fits:
        yield from _full_model(published, fits["nairu"])
    yield _table(fits)


def _slopes(parameters: pd.DataFrame, regime: str) -> pd.DataFrame:
    labels = {f"gamma_{curve}_{regime}": label for curve, label in _CURVES.items()}
    return parameters.loc[[name for name in labels if name in parameters.index]].rename(labels)


def _full_model(published: Snapshot, parameters: pd.DataFrame) -> Iterator[Block]:
    unemployment = as_read(published, "nairu", "unemployment_rate")
    slopes = {regime: _slopes(parameters, regime) for regime in _REGIMES}
    prices = {
        regime: rows.loc["Prices"] for regime, rows in slopes.items() if "Prices" in rows.index
    }
    if prices:
        told = (f"{number(row['median'])} {mid_sentence(_REGIMES[r])}" for r, row in prices.items())
        text = f"The price curve's median slope is {listed(told)}."
        if (current := prices.get(regime_of(unemployment.index[-1]))) is not None:
            effect = -4 * 0.1 * current["median"] / unemployment.iloc[-1]
            text += (
                f" With unemployment at {number(unemployment.iloc[-1])}%, each 0.1 point that it "
                f"lies below the NAIRU is worth about {number(effect)} points of inflation a year."
            )
        yield text
    layers = [
        Intervals(_REGIMES[regime], rows["median"], rows["hdi_low"], rows["hdi_high"], colour)
        for (regime, rows), colour in zip(slopes.items(), PALETTE, strict=False)
        if len(rows)
    ]
    if layers:
        yield Chart(
            "phillips_slopes",
            "Phillips curve slopes by regime",
            "Points of inflation a quarter for each unit of (U − NAIRU) / U",
            layers,
            "Medians and 90% intervals. Further left is steeper. The later regimes begin in "
            f"{REGIME_STARTS['gfc']} and {REGIME_STARTS['covid']}.",
            height=280,
            assets=["nairu"],
        )
    priors = published.rows("prior_posterior", model="nairu")
    uninformed = priors[~priors["informed"]].set_index("parameter")
    weak = [
        f"{label.lower()} {mid_sentence(name)}"
        for regime, name in _REGIMES.items()
        for label in _slopes(uninformed, regime).index
    ]
    if weak:
        yield Notice(f"These slopes mostly repeat their priors, not the data: {listed(weak)}.")


def _table(fits: dict[str, pd.DataFrame]) -> Table:
    columns = {f"_{regime}": label for regime, label in _REGIMES.items()} | {"": "Whole sample"}
    rows = []
    for model, parameters in fits.items():
        for curve, label in _CURVES.items():
            names = [f"gamma_{curve}{suffix}" for suffix in columns]
            cells = [
                with_interval(parameters.loc[name]) if name in parameters.index else MISSING
                for name in names
            ]
            if set(cells) != {MISSING}:
                rows.append([f"{marked(model_label(model), parameters)}: {label.lower()}", *cells])
    return Table(
        "Slopes in each model",
        ["Curve", *columns.values()],
        rows,
        "Medians, with 90% intervals in brackets. A dash is a slope that was not estimated: the "
        "model has no such term, the sample has no data for it, or a setting fixes it.",
    )


SECTION = Section(
    "phillips",
    "Phillips curves",
    _build,
    assets=("nairu", "nairu_core", "variant.*.nairu"),
    appendix="Shows whether the curves have steepened, and where the data cannot tell.",
)
