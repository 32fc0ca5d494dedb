"""Why we differ from another forecaster, as far as that can be measured without its models."""

import numpy as np
import pandas as pd

from macro_assets.brief.facts import COMPARED, Facts
from macro_assets.brief.outside_views import OutsideView
from macro_assets.brief.sentences import NOTABLE
from macro_assets.report.blocks import Answer
from macro_assets.report.wording import listed, month_of, number

_SMALL_GAP = 0.15


def why_we_differ(facts: Facts, other: OutsideView) -> Answer | None:
    """Explain the gap that is largest beside the model's band."""
    quarter, own = facts.focus, facts.own or facts
    theirs = {x: other.at(x, quarter) for x in COMPARED if x != "cash_rate"}
    gaps = {k: facts.central(k)[quarter] - x for k, x in theirs.items() if x is not None}
    if not gaps or other.made is None:
        return None
    made, when = f"{other.made:%B} forecast", month_of(quarter)
    whose = f"the RBA's {made}" if other.is_rba else f"the {made} of {other.name}"
    if not (large := [name for name, gap in gaps.items() if abs(gap) >= _SMALL_GAP]):
        return Answer(
            f"We are close to {whose} for {when}.",
            f"That is so for {listed(COMPARED[x] for x in gaps)}.",
        )
    bands = {x: own.forecasts[x].loc[quarter] for x in large}
    name = max(large, key=lambda x: abs(gaps[x]) / (bands[x]["hdi70_high"] - bands[x]["hdi70_low"]))
    finding = (
        f"We have {COMPARED[name]} {'higher' if gaps[name] > 0 else 'lower'} than {whose}: "
        f"{number(facts.central(name)[quarter], 1)} against {number(theirs[name], 1)} in {when}."
    )
    return Answer(finding, _explained(facts, other, name, gaps[name]))


def _explained(facts: Facts, other: OutsideView, name: str, gap: float) -> str:
    quarter, own = facts.focus, facts.own or facts
    ours, model = facts.central(name)[quarter], own.central(name)[quarter]
    unseen = other.unseen.get(name, pd.Series()).get(quarter, np.nan)
    whose = "the model's" if facts.own else "our"
    said = []
    if abs(unseen) >= NOTABLE:
        verb = "raise" if unseen > 0 else "lower"
        said.append(f"Data that it had not seen {verb} {whose} forecast by {abs(unseen):.1f}.")
        gap -= unseen
    parts = {"Our own judgement": ours - model}
    if other.is_rba and name in own.market:  # the RBA assumes about the market's path
        path = "The model's cash rate path, beside the market's,"
        parts[path] = model - own.market[name]["median"][quarter]
    for cause, effect in parts.items():
        if abs(effect) >= NOTABLE:
            said.append(
                f"{cause} {'adds' if effect > 0 else 'takes off'} {number(abs(effect), 1)}."
            )
            gap -= effect
    if abs(gap) >= NOTABLE:
        subject = "The rest" if said else "The gap"
        later_data = "later data, and " if pd.isna(unseen) else ""
        said.append(f"{subject} is {later_data}our models against its judgement.")
    return " ".join(said)
