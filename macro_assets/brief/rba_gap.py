"""Why we differ from the RBA, as far as that can be measured without its models."""

import pandas as pd

from macro_assets.brief.facts import Facts
from macro_assets.brief.outside_views import OutsideView
from macro_assets.brief.sentences import NOTABLE, month_of
from macro_assets.report.blocks import Answer
from macro_assets.report.wording import listed, number

_COMPARED = {"inflation": "inflation", "unemployment": "unemployment", "gdp_growth": "GDP growth"}
_SMALL_GAP = 0.15


def why_we_differ(facts: Facts, rba: OutsideView) -> Answer | None:
    """Explain the gap that is largest beside our own band."""
    quarter = facts.focus
    shared = {x: theirs for x in _COMPARED if (theirs := rba.at(x, quarter)) is not None}
    if not shared or rba.made is None:
        return None
    ours = {name: facts.forecasts[name].loc[quarter] for name in shared}
    gaps = {name: ours[name]["median"] - theirs for name, theirs in shared.items()}
    round_name, when = f"the RBA's {rba.made:%B} forecast", month_of(quarter)
    if not (large := [name for name, gap in gaps.items() if abs(gap) >= _SMALL_GAP]):
        return Answer(
            f"We are close to {round_name} for {when}.",
            f"That is so for {listed(_COMPARED[x] for x in gaps)}.",
        )
    name = max(
        large, key=lambda x: abs(gaps[x]) / (ours[x]["hdi70_high"] - ours[x]["hdi70_low"] + 1e-9)
    )
    side = "higher" if gaps[name] > 0 else "lower"
    finding = (
        f"We have {_COMPARED[name]} {side} than {round_name}: {number(ours[name]['median'], 1)} "
        f"against {number(shared[name], 1)} per cent in {when}."
    )
    parts = {k: x for k, x in _parts(facts, rba, name, quarter).items() if abs(x) >= NOTABLE}
    said = [
        f"{cause} adds {number(abs(x), 1)} to the gap"
        if x * gaps[name] > 0
        else f"{cause} narrows the gap by {number(abs(x), 1)}"
        for cause, x in parts.items()
    ]
    if not said:
        return Answer(finding, "The gap is our models against its judgement.")
    evidence = f"{listed(said)}; the rest is our models against its judgement."
    return Answer(finding, evidence[0].upper() + evidence[1:])


def _parts(facts: Facts, rba: OutsideView, name: str, quarter: pd.Period) -> dict[str, float]:
    own = facts.own or facts
    model, parts = own.central(name)[quarter], {}
    if facts.own:
        parts["our own judgement"] = facts.central(name)[quarter] - model
    if name in own.market:  # the RBA assumes about the market's path
        parts["the model's cash rate path, beside the market's,"] = (
            model - own.market[name]["median"][quarter]
        )
    # The gap in the quarter now under way is mostly data. A year-ended rate forgets it in a year.
    start = rba.medians[name].loc[own.origin : facts.position.quarter].tail(1)
    for now, theirs in start.items():
        if now < quarter and (name == "unemployment" or (quarter - now).n < 4):
            parts[f"the starting point in the {now.strftime('%B')} quarter"] = (
                own.central(name)[now] - theirs
            )
    return parts
