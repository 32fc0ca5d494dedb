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
from macro_assets.report.wording import words

Drivers = dict[str, pd.DataFrame]
"""Each variable has a row for each quarter, and a column for each driver."""
_PALE, _PURPLE, _YELLOW = "#C5DDEE", "#CC79A7", "#F0E442"
LOOKS = {
    "consumption": ("Consumption", BLUE),
    "dwelling_investment": ("Dwellings", _PALE),
    "business_investment": ("Business", GREEN),
    "public_demand": ("Public", ORANGE),
    "net_exports": ("Net exports", VERMILION),
    "other": ("Other", GREY),
    "target": ("Target", _PALE),
    "neutral": ("Neutral", _PALE),
    "inflation": ("Inflation", ORANGE),
    "labour_market": ("Labour market", VERMILION),
    "import_prices": ("Import prices", GREEN),
    "oil": ("Oil", ORANGE),
    "recent_surprises": ("Surprises", GREY),
    "past_decisions": ("Past decisions", GREY),
    "other_models": ("VAR", _YELLOW),
    "market": ("Market pricing", BLUE),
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
        found[str(name)] = wide[[each for each in dict.fromkeys([*LOOKS, *wide]) if each in wide]]
    return found


def look_of(driver: str, facts: Facts) -> tuple[str, str]:
    """A term that someone has added to an equation goes by its coefficient's name."""
    label, colour = LOOKS.get(driver, (words(driver), INK))
    return "The case" if driver == JUDGEMENT and not facts.is_house_view else label, colour


def driver_chart(facts: Facts, variable: str, parts: pd.DataFrame) -> Chart:
    parts, declared = parts.loc[: facts.tabled[-1]], VARIABLES[variable]
    looks = {name: look_of(name, facts) for name in parts if parts[name].round(2).any()}
    bars = [Bars(label, parts[name], colour) for name, (label, colour) in looks.items()]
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
