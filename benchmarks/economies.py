"""Whole economies simulated from the outlook's own prior and equations, but for spending."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

from macro_assets.forecasting.inputs import SPENDING_INPUTS, input_frame
from macro_assets.inference.closed import given, linear_form
from macro_assets.inference.equations import Model
from macro_assets.inference.linear import Lagged
from macro_assets.models.outlook.economy import STATES, Economy
from macro_assets.models.outlook.model import build, declare, observed
from macro_assets.models.outlook.settings import FIRST_QUARTER, OutlookSettings
from macro_assets.sources.demo.series import simulate
from macro_assets.transforms.registry import with_transforms

_LAST = pd.Period("2009Q2")
_WILDEST = 1000


@cache
def _template() -> pd.DataFrame:
    """It gives the anchor, the divisor of slack, and values for quarters before the first lag."""
    data = input_frame(with_transforms(simulate(1).series, _LAST), FIRST_QUARTER, _LAST)
    # Spending has shares of GDP as weights, which the simulation would have to move.
    data[[each.name for each in SPENDING_INPUTS]] = np.nan
    return data.assign(log_gdp=data["log_gdp"] - data["log_gdp"].iloc[0]).bfill()


def simulate_outlook(random: np.random.Generator) -> tuple[Model, dict, dict]:
    """The model on simulated data, its true parameters, and its true states.

    An economy whose data explode is drawn again. That choice rests on the data alone, so it leaves
    the ranks of a right sampler uniform.
    """
    data = _template()
    model, equations = build(data, OutlookSettings()), declare(Economy(data))
    while True:
        drawn = {
            name: each.distribution().rvs(random_state=random)
            for name, each in model.priors.items()
        }
        values = model.fixed | drawn
        paths = {name: each.copy() for name, each in observed(data).items()}
        states = {name: np.zeros(len(data)) for name in STATES}
        every = paths | states
        for t in range(len(data)):
            for each in (each for each in equations if t in each.rows):
                # A starting equation determines the first variable that it names.
                variable = each.determines or next(iter(each.response.weights)).state
                rest, weights = linear_form(each, values, t)
                own = weights.pop(Lagged(variable, 0))
                rest += sum(size * every[key.state][t - key.lag] for key, size in weights.items())
                scale = values[each.noise.scale.name] * np.broadcast_to(each.widening, len(data))[t]
                every[variable][t] = (scale * each.noise.draw(random, 1)[0] - rest) / own
        if max(np.abs(each).max() for each in paths.values()) < _WILDEST:
            return replace(model, equations=given(equations, paths)), drawn, states
