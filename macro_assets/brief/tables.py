"""The forecast in the RBA's layout, with other views under each row."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd

from macro_assets.brief.facts import MODELS_OWN, Facts
from macro_assets.brief.outside_views import COMBINED, OutsideView
from macro_assets.editions.market_prices import TWO_YEAR_YIELD
from macro_assets.forecasting.variables import ForecastVariable
from macro_assets.report.blocks import ACTUAL, Table
from macro_assets.report.wording import number, short_quarter, signed

_RULE = "follows the model's rule"
_RATE_FOLLOWS = {
    "futures": "leans on futures",
    "forward": "leans on forward rates",
    TWO_YEAR_YIELD: "leans on the two-year yield",
}


def forecast_table(
    facts: Facts,
    last: OutsideView | None,
    beside: Sequence[OutsideView],
    others: Sequence[OutsideView],
) -> Table:
    """`beside` each get a row. However many `others` there are, they share one."""
    title = f"Forecasts ({facts.case_label})" if facts.own else "Forecasts"
    table = _table(facts, facts.variables, last, beside, others)
    return replace(table, title=title, note=_forecast_note(facts, beside))


def detail_table(facts: Facts, last: OutsideView | None, rba: OutsideView | None) -> Table | None:
    if not facts.details:
        return None
    table = _table(facts, facts.details, last, [rba] if rba else [], [])
    note = (
        f"{ACTUAL} Actual. All but the saving ratio are year-ended growth. Spending is in volumes."
    )
    return replace(table, title=facts.case_label, note=note)


def _table(
    facts: Facts,
    variables: Mapping[str, ForecastVariable],
    last: OutsideView | None,
    beside: Sequence[OutsideView],
    others: Sequence[OutsideView],
) -> Table:
    quarters = facts.tabled
    rows, minor = [], []
    for variable, declared in variables.items():
        ahead, central = facts.forecasts[variable], facts.central(variable)
        digits, known = declared.decimals, facts.history[variable].index
        figures = (
            number(central.get(x), digits) + (ACTUAL if x in known else "") for x in quarters
        )
        rows.append([declared.label, *figures])
        theirs = [
            [view.at(variable, x) if x in ahead.index else None for x in quarters]
            for view in (*beside, *others)
        ]
        under = {"70% interval": [_likely(ahead, each, digits) for each in quarters]}
        if last:
            under[f"Change since {last.label.lower()}"] = [
                _change(last.at(variable, x), central.get(x), digits) for x in quarters
            ]
        if facts.own:
            own = facts.own.central(variable).reindex(quarters)
            if not own.round(digits).equals(central.reindex(quarters).round(digits)):
                under[MODELS_OWN] = ["" if x in known else number(own[x], digits) for x in quarters]
        for view, values in zip(beside, theirs, strict=False):
            if view.is_average(variable):
                ours = facts.average_cash_rate
                under["Ours, quarter's average"] = [
                    _figure(None if value is None else ours[x], digits)
                    for x, value in zip(quarters, values, strict=True)
                ]
            under[view.label_for(variable)] = [_figure(each, digits) for each in values]
        crowd = pd.DataFrame(theirs[len(beside) :], [x.label for x in others], dtype=float).dropna(
            how="all"
        )
        if len(crowd):
            label = crowd.index[0] if len(crowd) == 1 else f"{len(crowd)} others: median (range)"
            under[label] = [_median_and_range(crowd[column].dropna(), digits) for column in crowd]
        for name, cells in under.items():
            if any(cells):
                minor.append(len(rows))
                rows.append([name, *cells])
    return Table("", ["Per cent", *map(short_quarter, quarters)], rows, minor=minor)


def _figure(value: float | None, digits: int) -> str:
    return "" if value is None else number(value, digits)


def _change(before: float | None, now: float | None, digits: int) -> str:
    """Subtract the figures as each edition printed them."""
    if before is None or now is None:
        return ""
    points = round(float(now), digits) - round(float(before), digits)
    return signed(points, digits) if round(points, digits) else ""


def _median_and_range(values: pd.Series, digits: int) -> str:
    if values.nunique() < 2:
        return _figure(values.iloc[0] if len(values) else None, digits)
    low, high = number(values.min(), digits), number(values.max(), digits)
    return f"{number(values.median(), digits)} ({low}–{high})"


def _likely(rows: pd.DataFrame, quarter: pd.Period, digits: int) -> str:
    if quarter not in rows.index:
        return ""
    low, high = (number(rows.loc[quarter, end], digits) for end in ("hdi70_low", "hdi70_high"))
    return "" if low == high else f"{low} to {high}"


def _forecast_note(facts: Facts, beside: Sequence[OutsideView]) -> str:
    note = f"{ACTUAL} Actual. The rest are median forecasts. Inflation and growth are year-ended."
    if facts.model == "outlook":
        note += " They are from the outlook model alone."
    if facts.own is None:
        source = "" if facts.edition is None else str(facts.edition.get("market_evidence"))
        note += f" Our cash rate {_RATE_FOLLOWS.get(source, _RULE)}, and is not advice."
    if facts.edition is not None and pd.notna(announced := facts.edition["announced_prices"]):
        note += f" Headline inflation includes announced price changes, in points: {announced}."
    for rba in (each for each in beside if each.made):
        if "cash_rate" in rba.medians:
            note += " The RBA's cash rate is an assumed quarter's average; ours is the last month."
        if pd.Period(rba.made, "Q") - 1 > facts.history["inflation"].index[-1]:
            note += " The RBA had seen a later quarter's CPI than we have."
    if any(each.label == COMBINED for each in beside):
        note += " Combined is half the model's forecast and half the RBA's."
    return note
