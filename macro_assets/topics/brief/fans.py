"""The forecasts as fan charts."""

import pandas as pd

from macro_assets.forecasting.variables import VARIABLES
from macro_assets.report.charts import Chart, Line
from macro_assets.report.style import GREEN, VERMILION
from macro_assets.topics.brief.facts import Facts
from macro_assets.topics.brief.outside_views import OutsideView
from macro_assets.topics.pooled.fans import fan_layers


def fan(facts: Facts, variable: str, rba: OutsideView | None) -> Chart:
    declared = VARIABLES[variable]
    history, rows = facts.history[variable], facts.forecasts[variable]
    layers = fan_layers(variable, history.tail(declared.quarters_charted), rows)
    if rba and variable in rba.medians:
        theirs = rba.medians[variable].loc[history.index[-1] + 1 : rows.index[-1]]
        if len(theirs):
            layers.insert(2, Line(rba.label, theirs, VERMILION, "dot", 1.5, markers=True))
    note = ""
    if variable == "cash_rate" and facts.curve:
        market = facts.market[variable].loc[rows.index[0] :]
        priced = market.loc[market["hdi_low"] == market["hdi_high"], "median"]
        layers.insert(2, Line("Market", pd.concat([history.tail(1), priced]), GREEN, "dash"))
        kind, date = facts.curve
        note = (
            f"Market: the {kind} curve{'' if pd.isna(date) else f' of {date.day} {date:%B %Y}'}, "
            "blended into the model after its end."
        )
    return Chart(
        f"forecast_{variable}",
        declared.label,
        f"{declared.measure}, with intervals",
        layers,
        note,
        width="half",
        height=280,
        assets=facts.assets,
    )
