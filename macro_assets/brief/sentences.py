"""The forecast and the state of the economy in words. Each is a function of numbers alone."""

import pandas as pd

from macro_assets.brief.facts import Facts, Position
from macro_assets.forecasting.variables import VARIABLES
from macro_assets.report.blocks import Answer
from macro_assets.report.wording import above_or_below, month_of, number, probability
from macro_assets.topics.pooled.wording import a_chance

NOTABLE = 0.05
"""Points. A smaller effect does not show at one decimal."""


def likelihood(chance: float) -> str:
    """Apply the IPCC's scale to the percentage as it is printed."""
    percent = round(100 * chance)
    if percent >= 66:
        return "very likely" if percent >= 90 else "likely"
    if percent <= 34:
        return "very unlikely" if percent <= 10 else "unlikely"
    return "about as likely as not"


def moved(before: float, now: float, verbs: tuple[str, str, str], digits: int = 1) -> str:
    """Describe a change as the printed figures show it, as in `rose from 3.0 to 3.4`."""
    (up, down, same), old, new = verbs, number(before, digits), number(now, digits)
    return f"{same} {new}" if old == new else f"{up if now > before else down} from {old} to {new}"


def _figures(values: pd.Series, facts: Facts, name: str) -> list[str]:
    return [number(values[each], VARIABLES[name].decimals) for each in facts.quoted]


def _expected(facts: Facts, name: str, words: str) -> str:
    who = "This case has" if facts.own and not facts.is_house_view else "We expect"
    first, second = _figures(facts.central(name), facts, name)
    return (
        f"{who} {words} of {first} per cent in {month_of(facts.focus)}, and {second} a year later."
    )


def _models_own(facts: Facts, name: str) -> list[str]:
    own = _figures(facts.own.central(name), facts, name) if facts.own else []
    is_different = own and own != _figures(facts.central(name), facts, name)
    return [f"The model alone has {own[0]} and {own[1]}."] if is_different else []


def inflation(facts: Facts) -> Answer:
    past, chance = facts.history["inflation"], facts.p_in_band[facts.quoted[1]]
    evidence = [
        f"It is then {likelihood(chance)} ({probability(chance)}) to be inside 2–3 per cent.",
        f"It was {number(past.iloc[-1], 1)} in the {past.index[-1].strftime('%B')} quarter.",
        *_models_own(facts, "inflation"),
    ]
    return Answer(_expected(facts, "inflation", "trimmed mean inflation"), " ".join(evidence))


def activity(facts: Facts) -> Answer:
    first, second = _figures(facts.central("gdp_growth"), facts, "gdp_growth")
    evidence = [*_models_own(facts, "unemployment"), f"GDP growth is {first} and then {second}."]
    return Answer(_expected(facts, "unemployment", "unemployment"), " ".join(evidence))


def cash_rate(facts: Facts) -> Answer:
    evidence, priced = _models_own(facts, "cash_rate"), facts.curve.rates if facts.curve else {}
    if figures := [number(priced[each]) for each in facts.quoted if each in priced]:
        reach = "" if len(figures) == len(facts.quoted) else f" for {month_of(facts.focus)}"
        evidence.append(f"Markets price {' and '.join(figures)}{reach}.")
    return Answer(_expected(facts, "cash_rate", "a cash rate"), " ".join(evidence))


def capacity(now: Position) -> Answer:
    finding = {
        "very likely": "There is very likely no spare capacity.",
        "likely": "There is probably no spare capacity.",
        "unlikely": "There is probably spare capacity.",
        "very unlikely": "There is very likely spare capacity.",
    }.get(likelihood(now.p_below_nairu), "The economy is close to balance.")
    gap, level = round(now.output_gap, 1), "is running at" if now.is_partial else "was"
    disagrees = "spare" in finding and gap != 0 and (gap > 0) != (now.p_below_nairu > 0.5)
    return Answer(
        finding,
        f"Unemployment {level} {number(now.unemployment, 1)} per cent in the "
        f"{now.quarter.strftime('%B')} quarter against a NAIRU of "
        f"{number(now.nairu, 1)}, with {a_chance(now.p_below_nairu)} of being below "
        f"it. Output{', though,' if disagrees else ''} is "
        f"{above_or_below(gap, 'per cent', 1)} potential.",
    )


def policy(now: Position) -> Answer:
    finding = {
        "very likely": "Policy is very likely tight.",
        "likely": "Policy is probably tight.",
        "unlikely": "Policy is probably loose.",
        "very unlikely": "Policy is very likely loose.",
    }.get(likelihood(now.p_policy_tight), "Policy is close to neutral.")
    evidence = (
        f"The cash rate is {number(now.cash_rate)} per cent against a neutral rate of "
        f"{number(now.neutral_cash_rate, 1)}, with {a_chance(now.p_policy_tight)} of "
        "being above it."
    )
    if now.other_neutral_rates:
        rates = (*now.other_neutral_rates, now.neutral_cash_rate)
        evidence += (
            f" Other assumptions put neutral at {number(min(rates), 1)} to {number(max(rates), 1)}."
        )
    return Answer(finding, evidence)
