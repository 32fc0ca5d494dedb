"""How far the neutral rate rests on the bond yield, and on the assumed size of its steps."""

from dataclasses import replace

import pandas as pd

from macro_assets.inference.equations import Model
from macro_assets.models.outlook.model import build
from macro_assets.models.outlook.settings import OutlookSettings

_STEP = "neutral_rate_step"


def alternatives(data: pd.DataFrame, settings: OutlookSettings) -> dict[str, Model]:
    """Return the model with each assumption changed in turn, where settings and data allow."""
    published = build(data, settings)
    # An equation with no unobserved path says nothing about one, so it need not be sampled again.
    linked = tuple(each for each in published.equations if each.has_states)
    outputs = {"neutral_rate": published.outputs["neutral_rate"]}
    model, changed = replace(published, equations=linked, outputs=outputs, available={}), {}
    without_yield = tuple(each for each in linked if each.name != "bond_yield")
    if len(without_yield) < len(linked):
        changed["without_bond_yield"] = replace(model, equations=without_yield)
    if step := model.fixed.get(_STEP):
        changed["half_steps"] = model.with_priors({_STEP: step / 2})
        changed["double_steps"] = model.with_priors({_STEP: step * 2})
    return changed
