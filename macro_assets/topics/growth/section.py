"""Growth accounting, labour productivity and capital deepening."""

from collections.abc import Iterator

import pandas as pd

from macro_assets.common.periods import by_period
from macro_assets.models.analysis.growth_accounting import CAPITAL_SHARE, RESETS
from macro_assets.report.blocks import Block, Heading, Section, Table
from macro_assets.report.charts import Bars, Chart, Layer, Line
from macro_assets.report.lookup import path, paths_in
from macro_assets.report.style import BLUE, GREEN, INK, ORANGE, SKY, VERMILION
from macro_assets.report.wording import listed, number, signed
from macro_assets.warehouse.snapshot import Snapshot

_FACTORS = {"capital": ("Capital", BLUE), "hours": ("Hours", SKY), "mfp": ("MFP", ORANGE)}
_PER_HOUR = {
    "labour_productivity_growth": ("Labour productivity", "GDP per hour"),
    "capital_deepening": ("Capital deepening", "Capital per hour"),
}
_ASSET = ["growth_accounting"]
_SOURCE = "ABS; own calculations"
_AVERAGE_YEARS = 5


def _build(published: Snapshot) -> Iterator[Block]:
    if len(rows := published.rows("growth_contributions")):
        yield from _accounting(published, by_period(rows))
        yield _decades(published.rows("growth_decades"))
        yield _sensitivity(published.rows("growth_sensitivity"))
    series = {name: published.series(name) for name in _PER_HOUR}
    if all(len(each) for each in series.values()):
        yield from _per_hour(series)


def _accounting(published: Snapshot, quarterly: pd.DataFrame) -> Iterator[Block]:
    yearly = quarterly[["gdp_growth", *_FACTORS]].rolling(4).sum().dropna()
    paths = paths_in(published.rows("estimates", model="growth_accounting"))
    last, latest = yearly.iloc[-1], {name: rows["median"].iloc[-1] for name, rows in paths.items()}
    yield (
        f"GDP grew by {number(last['gdp_growth'])}% in the year to {yearly.index[-1]}. With a "
        f"capital share of {CAPITAL_SHARE}, capital contributed {signed(last['capital'])} points, "
        f"hours {signed(last['hours'])} and multifactor productivity (MFP) {signed(last['mfp'])}. "
        f"Their trends put potential growth at {number(latest['potential_growth'])}% and the "
        f"output gap at {signed(latest['output_gap'])}%."
    )
    bars = [Bars(label, yearly[name], colour) for name, (label, colour) in _FACTORS.items()]
    yield Chart(
        "growth_contributions",
        "Contributions to GDP growth",
        "Year-ended, percentage points",
        [Line("GDP", yearly["gdp_growth"], INK, width=1.5), *bars],
        "MFP is the Solow residual.",
        _SOURCE,
        assets=_ASSET,
    )
    yield Chart(
        "growth_trends",
        "Trend growth",
        "Year-ended, per cent",
        [
            Line("Potential output", paths["potential_growth"]["median"], GREEN),
            Line("MFP", paths["mfp_trend"]["median"], ORANGE),
        ],
        "HP trends, which have no interval and are least sure at their ends.",
        _SOURCE,
        width="half",
        assets=_ASSET,
    )
    gaps: list[Layer] = [Line("Growth accounting", paths["output_gap"]["median"], GREEN)]
    if len(model := path(published, "nairu", "output_gap")):
        gaps.append(Line("Full model, median", model["median"], BLUE, width=1.5))
    yield Chart(
        "growth_output_gap",
        "The output gap from growth accounting",
        "Per cent of potential output",
        gaps,
        f"Potential is reset to GDP in {listed(q for q in RESETS if q <= published.vintage)}.",
        width="half",
        assets=[*_ASSET, "nairu"],
    )


def _decades(rows: pd.DataFrame) -> Table:
    columns = {name: label for name, (label, _) in _FACTORS.items()}
    columns = {
        "gdp_growth": "GDP",
        **columns,
        "potential_growth": "Potential",
        "abs_mfp": "ABS MFP",
    }
    return Table(
        "Growth by decade, per cent a year",
        ["Decade", "Quarters", *columns.values()],
        [
            [row["decade"], str(row["quarters"]), *(number(row[name]) for name in columns)]
            for row in rows.to_dict("records")
        ],
        "Capital, hours and MFP sum to GDP. The ABS's MFP, a cross-check, covers only the market "
        "sector, and only the years of each decade for which it is published.",
    )


def _sensitivity(rows: pd.DataFrame) -> Table:
    columns = {
        "capital_share": "Capital share",
        "mean_mfp": "Mean MFP growth",
        "mfp_trend": "Trend MFP growth",
        "potential_growth": "Potential growth",
        "output_gap": "Output gap",
    }
    return Table(
        "Other capital shares, per cent",
        list(columns.values()),
        [[number(row[name]) for name in columns] for row in rows.to_dict("records")],
        "The mean is over the whole sample, and the rest are for its last quarter. The share "
        "changes only how growth is split, since the three trends always sum to GDP's trend.",
    )


def _per_hour(series: dict[str, pd.Series]) -> Iterator[Block]:
    yearly = {name: each.rolling(4).sum().dropna() for name, each in series.items()}
    average = {
        name: 4 * each.rolling(4 * _AVERAGE_YEARS).mean().dropna() for name, each in series.items()
    }
    output, capital = (
        f"{signed(yearly[name].iloc[-1])}% over the year and by "
        f"{signed(average[name].iloc[-1])}% a year over {_AVERAGE_YEARS} years"
        for name in _PER_HOUR
    )
    yield Heading("Labour productivity and capital deepening")
    yield f"GDP per hour changed by {output}. Capital per hour changed by {capital}."
    for name, (title, unit) in _PER_HOUR.items():
        yield Chart(
            name,
            title,
            f"{unit}, growth in per cent a year",
            [
                Line("Year-ended", yearly[name], BLUE, width=1.2),
                Line(f"{_AVERAGE_YEARS}-year average", average[name], VERMILION, width=2.5),
            ],
            source=_SOURCE,
            width="half",
            assets=[name],
        )


SECTION = Section(
    "growth",
    "Growth accounting",
    _build,
    ("growth_accounting", *_PER_HOUR),
    appendix="Splits long-run growth into capital, hours and productivity. It has no intervals.",
)
