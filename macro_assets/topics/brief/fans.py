"""The forecasts as fan charts."""

from dataclasses import replace

import pandas as pd

from macro_assets.report.charts import INFLATION_TARGET, Band, Chart, Layer, Line
from macro_assets.report.style import GREEN, INK, VERMILION
from macro_assets.topics.brief.facts import VARIABLES, Facts
from macro_assets.topics.brief.outside_views import OutsideView

UNITS = {
    "inflation": "Year-ended, per cent",
    "unemployment": "Quarterly average, per cent",
    "gdp_growth": "Year-ended, per cent",
    "cash_rate": "Quarter's last month, per cent",
}
_QUARTERS_SHOWN = {"inflation": 24, "unemployment": 16, "gdp_growth": 12, "cash_rate": 24}


def fan_layers(
    variable: str, history: pd.Series, rows: pd.DataFrame, name: str = "Forecast"
) -> list[Layer]:
    """The fan opens from the last observation, where there is one."""

    def joined(column: str) -> pd.Series:
        return pd.concat([history.tail(1), rows[column]]) if len(history) else rows[column]

    layers: list[Layer] = [Line("Actual", history, INK)] if len(history) else []
    layers += [
        Line(name, joined("median"), width=2.5),
        Band("70%", joined("hdi70_low"), joined("hdi70_high"), inner=True),
        Band("90%", joined("hdi_low"), joined("hdi_high")),
    ]
    return (
        [*layers, replace(INFLATION_TARGET, name="Target")] if variable == "inflation" else layers
    )


def fan(facts: Facts, variable: str, rba: OutsideView | None) -> Chart:
    history, rows = facts.history[variable], facts.forecasts[variable]
    layers = fan_layers(variable, history.tail(_QUARTERS_SHOWN[variable]), rows)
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
        VARIABLES[variable],
        f"{UNITS[variable]}, with intervals",
        layers,
        note,
        width="half",
        height=280,
        assets=facts.assets,
    )
