"""The forecast that we lead with: the outlook and the VAR, equally weighted."""

from dataclasses import replace

import numpy as np

from macro_assets.inference.linear import Array
from macro_assets.models.forecasts.forecast import Forecast

POOLED = ("inflation", "unemployment", "gdp_growth")
"""The cash rate, the output gap and the stance are the outlook's own."""


def pool(outlook: Forecast, var: Forecast) -> Forecast:
    """Averages the two quantile by quantile, so the median is the mean of their medians.

    The draws are in rank order in each quarter, so a row of them is not a path.
    """
    count = len(outlook.draws["inflation"])

    def ranked(draws: Array) -> Array:
        if len(draws) == count:
            return np.sort(draws, axis=0)
        return np.quantile(draws, (np.arange(count) + 0.5) / count, axis=0)

    means = {name: (ranked(outlook.draws[name]) + ranked(var.draws[name])) / 2 for name in POOLED}
    return replace(outlook, draws={**outlook.draws, **means})


def moved(pooled: Forecast, baseline: Forecast, scenario: Forecast) -> Forecast:
    """The pooled forecast, shifted as far as the outlook's median is by a scenario."""
    shifted = {
        name: pooled.draws[name] + scenario.median(name) - baseline.median(name) for name in POOLED
    }
    return replace(scenario, draws={**scenario.draws, **shifted})
