"""The forecast in the RBA's layout, and the range of views around it."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from macro_assets.brief.facts import Facts
from macro_assets.brief.outside_views import COMBINED, LABELS, OutsideView, economists_estimates
from macro_assets.editions.details import MODELS_OWN
from macro_assets.editions.snapshot import EditionSnapshot
from macro_assets.forecasting.variables import ESTIMATES
from macro_assets.report.blocks import Table
from macro_assets.report.lookup import marked
from macro_assets.report.wording import (
    MISSING,
    number,
    quarter_name,
    short_quarter,
    signed,
    with_interval,
)
from macro_assets.topics.model_labels import by_fit


def forecast_table(
    facts: Facts,
    last: OutsideView | None,
    beside: Sequence[OutsideView],
    others: Sequence[OutsideView],
) -> Table:
    """`beside` each get a row. However many `others` there are, they share one."""
    quarters = facts.half_years
    rows, minor = [], []
    for variable, declared in facts.variables.items():
        ahead, central, digits = (
            facts.forecasts[variable],
            facts.central(variable),
            declared.decimals,
        )
        rows.append([declared.label, *(number(central.get(each), digits) for each in quarters)])
        theirs = [
            [view.at(variable, x) if x in ahead.index else None for x in quarters]
            for view in (*beside, *others)
        ]
        under = {"70% interval": [_likely(ahead, each, digits) for each in quarters]}
        if last:
            moves = (
                central.get(x, np.nan) - last.medians.get(variable, central[:0]).get(x, np.nan)
                for x in quarters
            )
            under[f"Change since {last.label.lower()}"] = [_change(x, digits) for x in moves]
        if facts.own:
            own = facts.own.forecasts[variable]["median"]
            under[MODELS_OWN] = [_figure(own.get(each), digits) for each in quarters]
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
    known = sum(all(x in facts.history[name].index for name in facts.variables) for x in quarters)
    return Table(
        f"Forecasts ({facts.case_label})" if facts.own else "Forecasts",
        ["Per cent", *map(short_quarter, quarters)],
        rows,
        _forecast_note(facts, beside),
        groups=[
            x for x in (("", 1), ("Actual", known), ("Forecast", len(quarters) - known)) if x[1]
        ],
        minor=minor,
    )


def _figure(value: float | None, digits: int) -> str:
    return "" if value is None else number(value, digits)


def _change(points: float, digits: int) -> str:
    return signed(points, digits) if pd.notna(points) and round(points, digits) else ""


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
    model = {"pooled": "our forecasting models, pooled", "outlook": "the outlook model alone"}
    note = f"Medians of {model[facts.model]}. Inflation and growth are year-ended."
    if facts.own is None:
        note += " Our cash rate follows the model's rule, and is not advice."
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


def model_range(facts: Facts, models: Sequence[OutsideView]) -> Table:
    names = [name for name in facts.variables if any(name in x.medians for x in models)]
    lead = OutsideView(MODELS_OWN, {name: facts.central(name) for name in names})
    columns = [(name, quarter) for name in names for quarter in facts.year_ends]
    return Table(
        "The range across our models",
        ["Per cent", *(short_quarter(quarter) for _, quarter in columns)],
        [
            [view.label, *(number(view.at(*x), facts.variables[x[0]].decimals) for x in columns)]
            for view in (lead, *models)
        ],
        groups=[("", 1), *((facts.variables[x].short_label, len(facts.year_ends)) for x in names)],
        minor=range(1, 1 + len(models)),
    )


def _range(values: pd.Series) -> str:
    return " to ".join(dict.fromkeys([number(values.min(), 1), number(values.max(), 1)]))


def estimate_range(published: EditionSnapshot) -> Table:
    rows = published.rows("estimates", period=published.vintage)
    rows = rows[rows["variable"].isin(list(ESTIMATES))]
    cells = []
    for fit, own in by_fit(published, rows):
        found = {row["variable"]: with_interval(row, 1) for _, row in own.iterrows()}
        label = marked(LABELS.get(fit.label, fit.label), own)
        cells.append([label, *(found.get(name, MISSING) for name in ESTIMATES)])
    refits = published.rows("neutral_rate_sensitivity", period=published.vintage).query("not stale")
    medians = pd.concat([rows, refits.assign(variable="neutral_rate")]).groupby("variable")
    spreads = [_range(medians["median"].get_group(name)) for name in ESTIMATES]
    note = "Medians and 90% intervals. Quote the outlook model; the others are cross-checks on it."
    if len(refits):
        note += " The neutral rate's range is across refits with other assumptions."
    cells.append(["Range of medians", *spreads])
    if len(theirs := economists_estimates(published)):
        label = f"Market economists, {theirs['forecast_date'].max():%b %Y}"
        cells.append([label, *(number(theirs["value"].get(name), 1) for name in ESTIMATES)])
        note += " The economists' neutral rate is their nominal one, less 2.5."
        if quarter := theirs["period"].get("output_gap"):
            note += f" Their output gap is for the {quarter_name(quarter)}."
    return Table(
        f"Our models' estimates, at the {quarter_name(published.vintage)} National Accounts",
        ["Per cent", *ESTIMATES.values()],
        cells,
        note,
    )
