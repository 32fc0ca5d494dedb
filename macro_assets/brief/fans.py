"""The forecasts as fan charts, which all start in one quarter."""

from dataclasses import replace
from typing import TypeVar

import pandas as pd

from macro_assets.brief.facts import Facts
from macro_assets.brief.outside_views import OutsideView
from macro_assets.forecasting.variables import VARIABLES
from macro_assets.report.charts import Chart, Line
from macro_assets.report.style import GREEN, GREY, VERMILION
from macro_assets.topics.pooled.fans import fan_layers

_QUARTERS_OF_HISTORY = 14
Dated = TypeVar("Dated", pd.Series, pd.DataFrame)


def fan(facts: Facts, variable: str, rba: OutsideView | None) -> Chart:
    declared = VARIABLES[variable]
    history = facts.history[variable].loc[facts.origin - _QUARTERS_OF_HISTORY :]
    end = facts.tabled[-1]  # so that each line's label is a figure in the table
    rows, beside = facts.forecasts[variable].loc[:end], []
    if facts.own:
        own = facts.own.forecasts[variable]["median"].loc[:end]
        beside.append(Line("Model's own", own, GREY, "dash", 1.5))
    if variable == "cash_rate" and facts.curve:
        priced = facts.curve.rates.loc[rows.index[0] : end]
        date = facts.curve.date
        label = "Market" if pd.isna(date) else f"Market, {date.day} {date:%b}"
        beside.append(Line(label, priced, GREEN, "dash"))
    if rba and variable in rba.medians:
        theirs = rba.medians[variable].loc[history.index[-1] + 1 : rows.index[-1]]
        if rba.is_average(variable):  # which stands at the quarter's middle month
            theirs = theirs.set_axis(theirs.index.asfreq("M") - 1)
        if len(theirs):
            beside.append(
                Line(rba.label_for(variable), theirs, VERMILION, "dot", 1.5, markers=True)
            )
    if variable == "cash_rate":
        history, rows = _by_month(history), _by_month(rows)
        beside = [replace(line, values=_by_month(line.values)) for line in beside]
        if facts.edition is not None:
            history, rows, beside = _from_today(facts.edition, history, rows, beside)
    layers = fan_layers(
        variable, history, rows, "House view" if facts.is_house_view else "Forecast"
    )
    layers[2:2] = beside
    return Chart(
        f"forecast_{variable}",
        declared.label,
        declared.measure,
        layers,
        width="half",
        height=280,
        assets=facts.assets,
        digits=declared.decimals,
        scenario=facts.case_label,
    )


def _by_month(values: Dated) -> Dated:
    return values.set_axis(values.index.asfreq("M"))


def _from_today(
    edition: pd.Series, history: pd.Series, rows: pd.DataFrame, beside: list[Line]
) -> tuple[pd.Series, pd.DataFrame, list[Line]]:
    """Split the months at today, so that decisions already made are history and not forecast."""
    known_to = edition["as_of"]
    holds = edition.get("assumed_holds")
    undecided = pd.Timestamp(holds.split(",")[0]) if pd.notna(holds) else edition["next_meeting"]
    if undecided < known_to:  # the sources do not say what that meeting decided
        known_to = undecided - pd.offsets.MonthEnd()
    today = max(known_to, edition["cash_rate_date"]).to_period("M")
    path = pd.concat([history, rows["median"]])
    now = pd.Series({today: edition["cash_rate"]})

    def ahead(line: Line) -> Line:
        values = pd.concat([now, line.values.loc[today + 1 :]])
        return replace(line, values=line.values.loc[today:] if line.markers else values)

    return pd.concat([path.loc[: today - 1], now]), rows.loc[today + 1 :], [*map(ahead, beside)]
