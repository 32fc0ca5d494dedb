"""Why we forecast what we do, in sentences made from the drivers."""

from collections.abc import Iterator

import pandas as pd

from macro_assets.brief.drivers import Drivers
from macro_assets.brief.facts import Facts
from macro_assets.brief.sentences import NOTABLE
from macro_assets.editions.changes import JUDGEMENT
from macro_assets.report.blocks import Answer
from macro_assets.report.wording import listed, month_of, number, words

_MOST_NAMED = 3
_SURPRISES = "recent_surprises"
_WORDS = {
    "consumption": "household spending",
    "dwelling_investment": "home building",
    "net_exports": "net exports",
    "other": "inventories and the rest",
    "labour_market": "the labour market",
    _SURPRISES: "recent surprises",
    "other_models": "our second model",
    "market": "market pricing",
    JUDGEMENT: "our judgement",
}


def reasons(facts: Facts, drivers: Drivers) -> Iterator[Answer]:
    for variable, explain in (
        ("gdp_growth", _growth),
        ("inflation", _inflation),
        ("cash_rate", _rate),
    ):
        if variable in drivers:
            yield explain(facts, drivers[variable])


def _name(driver: str, facts: Facts) -> str:
    if driver == JUDGEMENT and not facts.is_house_view:
        return "the case"
    return _WORDS.get(driver, words(driver).lower())


def _largest(parts: pd.Series, facts: Facts) -> str:
    """Name the largest parts each way, as in `We add 0.3 for oil, and take off 0.1 for ...`."""
    named = parts[parts.abs().nlargest(_MOST_NAMED).index]
    sides = {"add": named[named >= NOTABLE], "take off": -named[named <= -NOTABLE]}
    said = [
        f"{verb} {listed(f'{number(x, 1)} for {_name(k, facts)}' for k, x in side.items())}"
        for verb, side in sides.items()
        if len(side)
    ]
    return f"We {', and '.join(said)}." if said else "No one cause moves it by 0.05."


def _growth(facts: Facts, drivers: pd.DataFrame) -> Answer:
    parts = drivers.loc[facts.focus]
    return Answer(
        f"Growth in the year to {month_of(facts.focus)} owes most to "
        f"{_name(parts.idxmax(), facts)}.",
        _largest(parts, facts),
    )


def _inflation(facts: Facts, drivers: pd.DataFrame) -> Answer:
    """Split the way from the last figure to the later of the two that are quoted."""
    start, end = facts.history["inflation"].index[-1], facts.quoted[1]
    (now, then), changes = (
        facts.central("inflation")[[start, end]],
        drivers.loc[end] - drivers.loc[start],
    )
    move = round(then, 1) - round(now, 1)
    verb = "rises" if move > 0 else "falls"
    course = f"{verb} {number(abs(move), 1)} points" if move else "is back where it is now"
    evidence, today = _largest(changes, facts), drivers.loc[start].drop("target")
    if abs(gap := today.sum()) >= NOTABLE and today[_SURPRISES] / gap > 0.5:
        evidence += " The model cannot explain most of today's gap from target, and lets it fade."
    return Answer(f"Inflation {course} by {month_of(end)}.", evidence)


def _rate(facts: Facts, drivers: pd.DataFrame) -> Answer:
    parts = drivers.loc[facts.focus]
    return Answer(
        f"The cash rate in {month_of(facts.focus)} starts from a neutral "
        f"{number(parts['neutral'], 1)}.",
        _largest(parts.drop("neutral"), facts),
    )
