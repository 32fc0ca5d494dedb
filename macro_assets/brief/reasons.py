"""Why we forecast what we do, in sentences made from the drivers."""

from collections.abc import Iterator, Mapping

import pandas as pd

from macro_assets.brief.drivers import Drivers
from macro_assets.brief.facts import Facts
from macro_assets.brief.sentences import NOTABLE
from macro_assets.editions.changes import JUDGEMENT
from macro_assets.report.blocks import Answer
from macro_assets.report.wording import listed, month_of, number, words

_ALWAYS_NAMED, _LARGE = 3, 0.15
_SURPRISES, _REST = "recent_surprises", "everything else"
_WORDS = {
    "consumption": "household spending",
    "dwelling_investment": "home building",
    "other": "inventories and the discrepancy",
    "other_models": "our second model",
    "market": "market pricing",
    JUDGEMENT: "our judgement",
}
_AS_CHANGES = {
    "labour_market": ("a tighter labour market", "a softer labour market"),
    _SURPRISES: ("recent surprises", "the fading of recent surprises"),
}
_AS_LEVELS = {
    "labour_market": ("a tight labour market", "a soft labour market"),
    "inflation": ("inflation above target", "inflation below target"),
}
"""Each has its words for when it adds, and for when it takes off."""
Sides = Mapping[str, tuple[str, str]]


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


def _sum_in_words(parts: pd.Series, total: float, facts: Facts, sides: Sides) -> str:
    """Name the largest parts, and then the rest, so that the printed figures sum to `total`."""
    count = max(_ALWAYS_NAMED, (parts.abs() >= _LARGE).sum())
    shown = parts[parts.abs().nlargest(count).index].round(1)
    named = {
        sides[k][int(x < 0)] if k in sides else _name(k, facts): x for k, x in shown.items() if x
    }
    if not named:
        return "No one cause moves it by 0.05."
    named[_REST] = round(total - shown.sum(), 1)
    said = [
        f"{verb} {listed(side)}"
        for verb, sign in (("add", 1), ("take off", -1))
        if (side := [f"{number(abs(x), 1)} for {k}" for k, x in named.items() if sign * x > 0])
    ]
    return f"We {'. We '.join(said if total >= 0 else said[::-1])}."


def _growth(facts: Facts, drivers: pd.DataFrame) -> Answer:
    parts, total = drivers.loc[facts.focus], facts.central("gdp_growth")[facts.focus]
    return Answer(
        f"Growth of {number(total, 1)} in the year to {month_of(facts.focus)} owes most to "
        f"{_name(parts.idxmax() if total >= 0 else parts.idxmin(), facts)}.",
        _sum_in_words(parts, round(total, 1), facts, {}),
    )


def _inflation(facts: Facts, drivers: pd.DataFrame) -> Answer:
    """Split the way from the last figure to the later of the two that are quoted."""
    start, end = facts.history["inflation"].index[-1], facts.quoted[1]
    now, then = facts.central("inflation")[[start, end]].round(1)
    verb, changes = "rises" if then > now else "falls", drivers.loc[end] - drivers.loc[start]
    course = f"{verb} from {number(now, 1)} to" if then != now else "is again"
    evidence = _sum_in_words(changes, then - now, facts, _AS_CHANGES)
    today = drivers.loc[start].drop("target")
    if abs(gap := today.sum()) >= NOTABLE and today[_SURPRISES] / gap > 0.5:
        evidence += " The model cannot explain most of today's gap from target, and lets it fade."
    return Answer(f"Inflation {course} {number(then, 1)} by {month_of(end)}.", evidence)


def _rate(facts: Facts, drivers: pd.DataFrame) -> Answer:
    parts, rate = drivers.loc[facts.focus], facts.central("cash_rate")[facts.focus]
    neutral = round(parts["neutral"], 1)
    gap = round(rate - neutral, 1)
    side = f"{number(abs(gap), 1)} {'above' if gap > 0 else 'below'}" if gap else "at"
    return Answer(
        f"The cash rate in {month_of(facts.focus)} is {side} a neutral {number(neutral, 1)}.",
        _sum_in_words(parts.drop("neutral"), gap, facts, _AS_LEVELS),
    )
