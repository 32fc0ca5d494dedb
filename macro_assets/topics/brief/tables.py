"""The forecast in the RBA's layout, and the range of views around it."""

from collections.abc import Sequence

import pandas as pd

from macro_assets.forecasting.variables import ESTIMATES
from macro_assets.report.blocks import Table
from macro_assets.report.lookup import marked
from macro_assets.report.wording import MISSING, number, quarter_name, short_quarter, with_interval
from macro_assets.topics.brief.facts import Facts
from macro_assets.topics.brief.outside_views import (
    COMBINED,
    LABELS,
    OutsideView,
    economists_estimates,
)
from macro_assets.topics.model_labels import by_fit
from macro_assets.warehouse.snapshot import Snapshot


def forecast_table(facts: Facts, beside: Sequence[OutsideView]) -> Table:
    quarters = facts.half_years
    rows, minor = [], []
    for variable, declared in facts.variables.items():
        ahead, central = facts.forecasts[variable], facts.central(variable)
        rows.append(
            [declared.label, *(number(central.get(each), declared.decimals) for each in quarters)]
        )
        under = {"70% interval": [_likely(ahead, each) for each in quarters]}
        for view in beside:
            values = [view.at(variable, x) if x in ahead.index else None for x in quarters]
            under[view.label] = ["" if x is None else number(x, declared.decimals) for x in values]
        for name, cells in under.items():
            if any(cells):
                minor.append(len(rows))
                rows.append([name, *cells])
    known = sum(all(each in past.index for past in facts.history.values()) for each in quarters)
    return Table(
        "Forecasts",
        ["Per cent", *map(short_quarter, quarters)],
        rows,
        _forecast_note(facts, beside),
        groups=[
            x for x in (("", 1), ("Actual", known), ("Forecast", len(quarters) - known)) if x[1]
        ],
        minor=minor,
    )


def _likely(rows: pd.DataFrame, quarter: pd.Period) -> str:
    if quarter not in rows.index:
        return ""
    return " to ".join(number(rows.loc[quarter, end], 1) for end in ("hdi70_low", "hdi70_high"))


def _forecast_note(facts: Facts, beside: Sequence[OutsideView]) -> str:
    model = {"pooled": "our forecasting models, pooled", "outlook": "the outlook model alone"}
    note = (
        f"Medians of {model[facts.model]}. Inflation and growth are year-ended. Our cash rate "
        "follows the model's rule, and is not advice."
    )
    for rba in (each for each in beside if each.made):
        note += " The RBA's cash rate is its assumption." * ("cash_rate" in rba.medians)
        if pd.Period(rba.made, "Q") - 1 > facts.history["inflation"].index[-1]:
            note += " The RBA had seen a later quarter's CPI than we have."
    if any(each.label == COMBINED for each in beside):
        note += " Combined is half our forecast and half the RBA's."
    return note


def forecast_range(
    facts: Facts, ours: Sequence[OutsideView], theirs: Sequence[OutsideView]
) -> Table:
    lead = OutsideView("Our forecast", {name: facts.central(name) for name in facts.variables})
    columns = [(name, quarter) for name in facts.variables for quarter in facts.year_ends]
    views = [lead, *ours, *theirs]
    values = pd.DataFrame([[each.at(*column) for column in columns] for each in views], dtype=float)
    rows = [
        [view.label, *(number(value, 1) for value in row)]
        for view, row in zip(views, values.to_numpy(), strict=True)
    ]
    return Table(
        "The range of forecasts",
        ["Per cent", *(short_quarter(quarter) for _, quarter in columns)],
        [*rows, ["Range", *(_range(values[column]) for column in values)]],
        "Other people's forecasts are their latest in the sources, and enter none of our models."
        if theirs
        else "The sources hold nobody else's forecasts for these quarters.",
        groups=[
            ("", 1),
            *((x.short_label, len(facts.year_ends)) for x in facts.variables.values()),
        ],
        minor=range(1, 1 + len(ours)),
    )


def _range(values: pd.Series) -> str:
    return " to ".join(dict.fromkeys([number(values.min(), 1), number(values.max(), 1)]))


def estimate_range(published: Snapshot) -> Table:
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
    if economists := economists_estimates(published):
        label, theirs = economists
        cells.append([label, *(number(theirs.get(name), 1) for name in ESTIMATES)])
        note += " The economists' neutral rate is their nominal one, less 2.5."
    return Table(
        f"The range across our models, at the {quarter_name(published.vintage)} National Accounts",
        ["Per cent", *ESTIMATES.values()],
        cells,
        note,
    )
