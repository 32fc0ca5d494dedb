"""What drove prices and wages, by the outlook."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import pandas as pd

from macro_assets.report.blocks import Block, Folded, Section, Table
from macro_assets.report.charts import Bars, Chart, Line
from macro_assets.report.lookup import paths_in
from macro_assets.report.style import GREEN, GREY, INK, ORANGE, VERMILION
from macro_assets.report.wording import number, quarter_name, signed
from macro_assets.warehouse.snapshot import Snapshot

DECOMPOSITIONS = "outlook_decompositions"
_CURVES = {
    "prices": "Trimmed mean inflation",
    "wages": "Wage price index growth",
    "ulc": "Unit labour cost growth",
}
_PARTS = {
    "anchor": ("Anchor", "#C5DDEE"),
    "demand": ("Demand", VERMILION),
    "supply": ("Imports and oil", ORANGE),
    "other": ("Drift and prices", GREEN),
    "residual": ("Unexplained", GREY),
}
_NOTE = (
    "Demand is the unemployment gap. The total is a sum of quarterly rates, so it differs a little "
    "from the published year-ended rate."
)
_RECENT_QUARTERS = 32


def _chart(curve: str, rows: pd.DataFrame) -> Chart:
    yearly = rows[["observed", *_PARTS]].rolling(4).sum().dropna()
    bars = [
        Bars(label, yearly[part], colour)
        for part, (label, colour) in _PARTS.items()
        if rows[part].any()
    ]
    return Chart(
        f"drivers_{curve}",
        f"{_CURVES[curve]}, by source",
        "Points a year",
        [Line("Total", yearly["observed"], INK), *bars],
        _NOTE,
        width="half",
        since=yearly.index[-1] - _RECENT_QUARTERS + 1,
        assets=[DECOMPOSITIONS],
    )


def driver_charts(published: Snapshot, curves: Sequence[str]) -> list[Chart]:
    """Chart those of the named equations that the model has."""
    found = paths_in(published.rows("decompositions", model="outlook"), "equation")
    return [_chart(curve, found[curve]) for curve in curves if curve in found]


def _reading(readings: pd.DataFrame) -> str:
    prices = readings.loc["prices"]
    text = (
        f"Over the year to the {quarter_name(prices['period'])}, quarterly trimmed mean inflation "
        f"summed to {number(prices['observed'], 1)} per cent. The anchor accounts for "
        f"{number(prices['anchor'], 1)} points, demand for {signed(prices['demand'], 1)} and "
        f"import and oil prices for {signed(prices['supply'], 1)}; "
        f"{signed(prices['residual'], 1)} is unexplained."
    )
    if "wages" in readings.index:
        wages = readings.loc["wages"]
        text += (
            f" The wage price index grew by {number(wages['observed'], 1)} per cent, with "
            f"{signed(wages['demand'], 1)} points from demand."
        )
    return text


def _build(published: Snapshot) -> Iterator[Block]:
    readings = published.rows("decomposition_readings", model="outlook").set_index("equation")
    if readings.empty:
        return
    yield _reading(readings)
    yield from driver_charts(published, ("prices", "wages"))
    yield Table(
        f"The year to the {quarter_name(readings['period']['prices'])}",
        ["Points", "Total", *(label for label, _ in _PARTS.values())],
        [
            [label, *(number(readings.loc[curve, part], 1) for part in ("observed", *_PARTS))]
            for curve, label in _CURVES.items()
            if curve in readings.index
        ],
        "Posterior means, which add up before rounding. Each source includes its later effects "
        "through inertia. Drift and prices is the usual growth of real "
        "wages, and their catching up with past inflation.",
    )
    whole = [
        replace(each, key=f"{each.key}_history", since=None, width="full", height=300)
        for each in driver_charts(published, list(_CURVES))
    ]
    yield Folded("The whole sample, and unit labour costs", whole)


SECTION = Section(
    "drivers",
    "What drove inflation and wages",
    _build,
    assets=(DECOMPOSITIONS,),
    appendix="Splits past inflation into demand, supply and the rest, in the outlook model.",
)
