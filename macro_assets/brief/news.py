"""What happened: each new release, against what we expected of it. The newest is the headline."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from macro_assets.brief.comparison import Earlier
from macro_assets.editions.latest_releases import DECISION
from macro_assets.editions.snapshot import EditionSnapshot
from macro_assets.editions.wording import edition_rows
from macro_assets.report.blocks import Answer
from macro_assets.report.wording import day_name, month_of, number
from macro_assets.topics.pooled.wording import a_chance

_MOST_TOLD = 3
_NO_FORECAST = "We had published no forecast of it."
_SUBJECTS = {
    "inflation_qq": "Inflation in the quarter",
    "gdp_growth_qq": "Growth in the quarter",
    "unemployment": "Unemployment",
    "inflation": "Trimmed mean inflation",
    "headline_inflation": "Headline inflation",
    "wage_growth": "Wage growth",
    "cash_rate": "The cash rate",
}
"""A release is judged by the first of these that it has."""


@dataclass(frozen=True)
class Release:
    name: str
    figures: pd.DataFrame
    """These are its rows of `edition_releases`, by variable."""

    @property
    def variable(self) -> str:
        return next(name for name in _SUBJECTS if name in self.figures.index)

    @property
    def main(self) -> pd.Series:
        return self.figures.loc[self.variable]


def new_releases(published: EditionSnapshot, earlier: Earlier | None) -> list[Release]:
    """Return what the earlier edition lacked, or else the latest releases, the newest first."""
    rows = edition_rows(published, "edition_releases")
    if earlier and earlier.lacked:
        rows = rows[rows["release"].isin(earlier.lacked)]
    # The quarterly CPI comes out with its last month's, and is the one to quote.
    of_the_quarter = rows.loc[rows["release"] == "quarterly_cpi", "released"]
    rows = rows[(rows["release"] != "monthly_cpi") | ~rows["released"].isin(of_the_quarter)]
    rows = rows.sort_values("released", ascending=False, kind="stable").set_index("variable")
    return [Release(str(name), own) for name, own in rows.groupby("release", sort=False)]


def headline(release: Release) -> str:
    row, figures = release.main, release.figures["actual"]
    if release.name == DECISION:
        return f"The RBA {_decided(row)} per cent on {day_name(row['released'])}"
    month, actual = pd.Period(row["reference_period"]).strftime("%B"), number(row["actual"], 1)
    if release.name == "quarterly_cpi":
        text = f"Trimmed mean inflation was {actual} per cent in the {month} quarter"
        yearly = figures.get("inflation")
        return text if yearly is None else f"{text}, and {number(yearly, 1)} over the year"
    if release.name == "national_accounts":
        growth = round(row["actual"], 1)
        change = f"{'grew' if growth > 0 else 'fell'} {number(abs(growth), 1)} per cent"
        text = f"GDP {change if growth else 'was flat (0.0 per cent)'} in the {month} quarter"
        yearly = figures.get("gdp_growth")
        return text if yearly is None else f"{text}, for annual growth of {number(yearly, 1)}"
    when = f"in {month}" if release.name == "labour_force" else f"in the year to {month}"
    subject, previous = _SUBJECTS[release.variable], number(row["previous"], 1)
    if pd.isna(row["previous"]) or previous == actual:
        return f"{subject} {'was' if previous != actual else 'held at'} {actual} per cent {when}"
    verb = "rose" if row["actual"] > row["previous"] else "fell"
    return f"{subject} {verb} to {actual} per cent {when}, from {previous}"


def _decided(row: pd.Series) -> str:
    rate = number(row["actual"])
    if pd.isna(row["previous"]):
        return f"set the cash rate at {rate}"
    if not (move := round(100 * (row["actual"] - row["previous"]))):
        return f"held the cash rate at {rate}"
    return f"{'raised' if move > 0 else 'cut'} the cash rate by {abs(move)} basis points to {rate}"


def what_happened(
    releases: list[Release], earlier: Earlier | None, view: str | None, has_view: bool
) -> Iterator[Answer]:
    """`view` is the earlier edition's case that counts as what we expected, if any does."""
    for release in releases[:_MOST_TOLD]:
        said = None
        if earlier and release.name in earlier.lacked:
            compare = _against_the_decision if release.name == DECISION else _against_the_figure
            said = compare(release, earlier, view, has_view)
        other = release.figures["actual"].get("headline_inflation")
        is_second = other is not None and release.variable != "headline_inflation"
        more = [f"Headline inflation was {number(other, 1)} over the year."] if is_second else []
        if release is releases[0]:
            said = said or Answer(_NO_FORECAST, "")
            yield Answer(said.finding, " ".join([said.evidence, *more]).strip())
        else:
            evidence = [said.finding, said.evidence, *more] if said else more
            yield Answer(f"{headline(release)}.", " ".join(filter(None, evidence)))


def _forecast_of(
    earlier: Earlier, view: str | None, variable: str, period: str
) -> tuple[pd.Series, bool] | None:
    """Return the earlier edition's row for a figure, and whether it is the model's own."""
    wanted = {"variable": variable, "period": period}
    if view and len(rows := earlier.rows("edition_case_forecasts", case_name=view, **wanted)):
        return rows.iloc[0], False
    if "Q" in period:
        rows = earlier.rows("edition_forecasts", path="model", status="forecast", **wanted)
    else:
        rows = earlier.rows("next_releases", variable=variable, reference_period=period)
    return (rows.iloc[0], True) if len(rows) else None


def _against_the_figure(
    release: Release, earlier: Earlier, view: str | None, has_view: bool
) -> Answer | None:
    found = _forecast_of(earlier, view, release.variable, release.main["reference_period"])
    if found is None:
        return None
    row, is_models = found
    who = "the model" if is_models and has_view else "we"
    actual, median, low, high = (
        round(x, 1) for x in (release.main["actual"], *row[["median", "hdi70_low", "hdi70_high"]])
    )
    side = "as" if actual == median else "higher than" if actual > median else "lower than"
    size = "a little " if actual != median and low <= actual <= high else ""
    band = f", with a 70% band of {number(low, 1)} to {number(high, 1)}" if low < high else ""
    return Answer(
        f"{_SUBJECTS[release.variable]} was {size}{side} {who} expected.",
        f"{who.capitalize()} had {number(median, 1)} per cent{band}.",
    )


def _against_the_decision(
    release: Release, earlier: Earlier, view: str | None, has_view: bool
) -> Answer | None:
    day, move = release.main["released"], release.main["actual"] - release.main["previous"]
    if str(day.date()) in str(earlier.rows("editions").iloc[0].get("assumed_holds")):
        return Answer("We had assumed no change.", "")
    quarter = str(day.to_period("Q"))
    if (found := _forecast_of(earlier, view, "cash_rate", quarter)) is None:
        return None
    who = "The model" if found[1] and has_view else "We"
    finding = f"{who} expected a rate of {number(found[0]['median'])} by {month_of(quarter)}."
    odds = earlier.rows("edition_meetings", meeting=str(day.date()))
    if odds.empty or pd.isna(move):
        return Answer(finding, "")
    rise, cut = odds.iloc[0][["p_rise", "p_cut"]]
    outcomes = {1: (rise, "a rise"), -1: (cut, "a cut"), 0: (1 - rise - cut, "no change")}
    chance, outcome = outcomes[int(np.sign(round(move, 2)))]
    return Answer(finding, f"Futures had priced {a_chance(chance)} of {outcome}.")
