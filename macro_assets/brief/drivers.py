"""What makes up the forecast, as a chart or a table."""

import pandas as pd

from macro_assets.brief.facts import Facts
from macro_assets.common.periods import by_period
from macro_assets.editions.changes import JUDGEMENT
from macro_assets.editions.snapshot import EditionSnapshot
from macro_assets.editions.wording import edition_rows
from macro_assets.forecasting.variables import VARIABLES
from macro_assets.report.charts import Bars, Chart, Line
from macro_assets.report.style import BLUE, GREEN, GREY, INK, ORANGE, VERMILION

Drivers = dict[str, pd.DataFrame]
"""Each variable has a row for each quarter, and a column for each driver."""
_PALE, _PURPLE = "#C5DDEE", "#CC79A7"
LOOKS = {
    "consumption": ("Consumption", BLUE),
    "dwelling_investment": ("Dwellings", _PALE),
    "business_investment": ("Business", GREEN),
    "public_demand": ("Public", ORANGE),
    "net_exports": ("Net exports", VERMILION),
    "other": ("Other", GREY),
    JUDGEMENT: ("Judgement", _PURPLE),
}
"""Each driver has a short label and a colour, and they are shown in this order."""


def read_drivers(published: EditionSnapshot, facts: Facts) -> Drivers:
    """Return the model's drivers, and whatever a leading case adds to them as JUDGEMENT."""
    if facts.edition is None or not published.has("edition_drivers"):
        return {}
    found = {}
    for name, rows in edition_rows(published, "edition_drivers").groupby("variable"):
        wide = by_period(rows).pivot(columns="driver", values="contribution")
        if facts.own:
            wide[JUDGEMENT] = facts.central(name) - facts.own.central(name)
        found[str(name)] = wide[[each for each in LOOKS if each in wide]]
    return found


def label_of(driver: str, facts: Facts) -> str:
    return "The case" if driver == JUDGEMENT and not facts.is_house_view else LOOKS[driver][0]


def driver_chart(facts: Facts, variable: str, parts: pd.DataFrame) -> Chart:
    parts, declared = parts.loc[: facts.tabled[-1]], VARIABLES[variable]
    bars = [Bars(label_of(x, facts), parts[x], LOOKS[x][1]) for x in parts if parts[x].any()]
    return Chart(
        f"parts_{variable}",
        f"{declared.label}, by its parts",
        f"{declared.measure}; contributions in points",
        [*bars, Line("Total", parts.sum(axis=1), INK)],
        width="half",
        height=280,
        assets=facts.assets,
        digits=declared.decimals,
        scenario=facts.case_label,
    )
