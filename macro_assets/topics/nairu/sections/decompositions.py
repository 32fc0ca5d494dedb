"""Price and wage inflation by source, and whether demand or supply drove the last year."""

from collections.abc import Iterator

import pandas as pd

from macro_assets.models.analysis.decomposition import NEGLIGIBLE
from macro_assets.report.blocks import Block, Section, Table
from macro_assets.report.charts import Bars, Chart, Line
from macro_assets.report.lookup import as_read, paths_in
from macro_assets.report.style import GREEN, GREY, INK, ORANGE, SKY, VERMILION
from macro_assets.report.wording import number, signed
from macro_assets.topics.nairu.labels import (
    by_model,
    fit_asset,
    fold_unless_full,
    key_for,
    model_label,
    nairu_models,
)
from macro_assets.warehouse.snapshot import Snapshot

_CURVES = {
    "prices": "Trimmed mean inflation",
    "ulc": "Unit labour cost growth",
    "hcoe": "Hourly wage growth",
}
_PARTS = {"anchor": SKY, "demand": VERMILION, "supply": ORANGE, "other": GREEN, "residual": GREY}
_READINGS = {
    "demand": "Demand did at least twice as much as supply.",
    "supply": "Supply did at least twice as much as demand.",
    "both": "Neither did twice as much as the other.",
    "neither": "Both were negligible.",
    "unexplained": "More is unexplained than either demand or supply accounts for.",
}
_NOTES = {
    "prices": "Demand is the unemployment gap; supply is import costs and supply chain pressure.",
    "wages": "Demand is the unemployment gap and the speed of its change; other is the constant "
    "and any indexation to prices or productivity.",
}
_RECENT_QUARTERS = 27


def _build(published: Snapshot) -> Iterator[Block]:
    readings = dict(by_model(published.rows("decomposition_readings")))
    parts = published.rows("decompositions")
    for model, rows in by_model(parts[parts["model"].isin(nairu_models(published))]):
        year_ended = as_read(published, model, "trimmed_mean_yy")
        blocks = _one_model(model, paths_in(rows, "equation"), readings[model], year_ended)
        yield from fold_unless_full(model, rows, blocks)


def _one_model(
    model: str, curves: dict[str, pd.DataFrame], readings: pd.DataFrame, year_ended: pd.Series
) -> Iterator[Block]:
    readings = readings.set_index("equation")
    prices = readings.loc["prices"]
    yield (
        f"Trimmed mean inflation summed to {number(prices['observed'])}% over the four quarters to "
        f"{prices['period']}. The anchor accounts for {number(prices['anchor'])} points, demand "
        f"for {signed(prices['demand'])} and supply for {signed(prices['supply'])}, which leaves "
        f"{signed(prices['other'] + prices['residual'])}. {_READINGS[prices['reading']]}"
    )
    rate = year_ended.get(prices["period"], prices["observed"])
    if abs(rate - prices["observed"]) >= 0.05:
        yield (
            f"The year-ended rate, {number(rate)}%, is a separate series. It differs from this sum "
            "because the quarterly rates are rounded and are not compounded."
        )
    published = [curve for curve in _CURVES if curve in curves]
    marks = {curve: "" if curves[curve]["supply"].any() else "*" for curve in published}
    footnote = " *The equation has no supply term, so it cannot read as supply."
    yield Table(
        f"The four quarters to {prices['period']}",
        ["Percentage points", "Observed", *map(str.capitalize, _PARTS), "Reading"],
        [
            [
                _CURVES[curve],
                *(number(readings.loc[curve, part]) for part in ("observed", *_PARTS)),
                readings.loc[curve, "reading"].capitalize() + marks[curve],
            ]
            for curve in published
        ],
        "Posterior means, which add up. The reading names demand or supply if it is at least twice "
        "the other and no smaller than the residual, and neither if together they are under "
        f"{NEGLIGIBLE} points." + (footnote if any(marks.values()) else ""),
    )
    since = curves["prices"].index[-1] - _RECENT_QUARTERS
    yield _chart(model, "prices", curves["prices"], since)
    for curve in published:
        yield _chart(model, curve, curves[curve])


def _chart(model: str, curve: str, rows: pd.DataFrame, since: pd.Period | None = None) -> Chart:
    yearly = rows[["observed", *_PARTS]].rolling(4).sum().dropna()
    bars = [
        Bars(part.capitalize(), yearly[part], colour)
        for part, colour in _PARTS.items()
        if rows[part].any()
    ]
    return Chart(
        key_for(f"decomposition_{curve}{'_recent' if since else ''}", model),
        f"{_CURVES[curve]} by source{f', since {since}' if since else ''}",
        f"{model_label(model)}; percentage points, summed over four quarters",
        [Line("Observed", yearly["observed"], INK, width=1.8), *bars],
        _NOTES.get(curve, _NOTES["wages"]),
        height=320,
        since=since,
        assets=[f"{fit_asset(model)}_decompositions"],
    )


SECTION = Section(
    "decompositions",
    "The NAIRU model: what drove inflation",
    _build,
    assets=("nairu_decompositions", "nairu_core_decompositions", "variant.*_decompositions"),
    appendix="A second reading of demand and supply, with supply chains and hourly wages.",
)
