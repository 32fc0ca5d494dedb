"""The answer in words. Each is a function of numbers alone."""

import pandas as pd

from macro_assets.brief.facts import Facts, Position
from macro_assets.forecasting.rows import BAND
from macro_assets.report.blocks import Answer, Verdict
from macro_assets.report.wording import above_or_below, listed, number, probability
from macro_assets.topics.pooled.wording import a_chance, a_year_on

_TWO_YEARS = 8
NOTABLE = 0.05
"""Points. A smaller effect does not show at one decimal."""
_SMALL = 0.2
_MOST_NAMED = 3
_AGAINST_TARGET = {"above": "above", "inside": "on", "below": "below"}


def month_of(quarter: pd.Period) -> str:
    return quarter.strftime("%B %Y")


def likelihood(chance: float) -> str:
    """Apply the IPCC's scale to the percentage as it is printed."""
    percent = round(100 * chance)
    if percent >= 66:
        return "very likely" if percent >= 90 else "likely"
    if percent <= 34:
        return "very unlikely" if percent <= 10 else "unlikely"
    return "about as likely as not"


def moved(before: float, now: float, verbs: tuple[str, str, str], digits: int = 1) -> str:
    """Describe a change, as in `rose from 3.0 to 3.4`, with no step that is only rounding."""
    (up, down, same), size = verbs, abs(now - before)
    if round(size, 3) < (NOTABLE if digits == 1 else NOTABLE / 2):
        return f"{same} {number(now, digits)}"
    printed = abs(round(now, 1) - round(before, 1))
    if size < _SMALL and abs(printed - size) > NOTABLE:
        digits = 2
    return f"{up if now > before else down} from {number(before, digits)} to {number(now, digits)}"


def pushes(effects: pd.Series) -> str:
    """Say which of the named effects raised a forecast and which lowered it, the largest first."""
    notable = effects[effects.abs().round(2) >= NOTABLE].sort_values(key=abs, ascending=False)
    sides = {"raised": notable[notable > 0], "lowered": notable[notable < 0]}
    said = [f"{verb} by {listed(x.index[:_MOST_NAMED])}" for verb, x in sides.items() if len(x)]
    return f"it was {', and '.join(said)}" if said else f"nothing moved it by {NOTABLE} points"


def _side(inflation: float) -> str:
    quoted = round(inflation, 1)
    return "above" if quoted > BAND[1] else "below" if quoted < BAND[0] else "inside"


def verdict(facts: Facts) -> Verdict:
    side, quarter = _side(facts.history["inflation"].iloc[-1]), a_year_on(facts.p_in_band.index)
    return Verdict(
        f"Underlying inflation is {_AGAINST_TARGET[side]} target, with "
        f"{a_chance(facts.p_in_band[quarter])} of being "
        f"in the band {'in' if side == 'inside' else 'by'} {month_of(quarter)}"
    )


def inflation(facts: Facts) -> Answer:
    past, ahead = facts.history["inflation"], facts.forecasts["inflation"]["median"]
    quarter = next(
        x for x in ahead.index if x >= facts.origin + _TWO_YEARS - 1 and x.quarter % 2 == 0
    )
    chance = facts.p_in_band[quarter]
    course = moved(past.iloc[-1], ahead[quarter], ("rise", "fall", "be little changed at"))
    evidence = f"It is then {likelihood(chance)} ({probability(chance)}) to be inside 2–3 per cent."
    if facts.own:
        evidence += (
            f" The model's own forecast is {number(facts.own.central('inflation')[quarter], 1)}."
        )
    if "headline_inflation" in facts.forecasts:
        path = (
            facts.history["headline_inflation"].iloc[-1],
            facts.central("headline_inflation")[quarter],
        )
        evidence += f" Headline inflation {moved(*path, ('rises', 'falls', 'stays near'))}."
    return Answer(
        f"Trimmed mean inflation is forecast to {course} per cent by {month_of(quarter)}.", evidence
    )


def capacity(now: Position) -> Answer:
    finding = {
        "very likely": "There is very likely no spare capacity.",
        "likely": "There is probably no spare capacity.",
        "unlikely": "There is probably spare capacity.",
        "very unlikely": "There is very likely spare capacity.",
    }.get(likelihood(now.p_below_nairu), "The economy is close to balance.")
    gap, level = round(now.output_gap, 1), "is running at" if now.is_partial else "was"
    disagrees = gap != 0 and (gap > 0) != (now.p_below_nairu > 0.5)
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
