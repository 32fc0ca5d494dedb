"""Inflation since 1959 and the output gap, as the Markov-switching models see them."""

import numpy as np
import pandas as pd

from macro_assets.common.errors import InputError
from macro_assets.transforms.basics import growth
from macro_assets.transforms.filters import hp_trend

FIRST_QUARTER = "1959Q4"
FIRST_TRIMMED_MEAN = "1982Q2"


def markov_inputs(
    trimmed_mean_qq: pd.Series,
    consumption_nominal: pd.Series,
    consumption_volume: pd.Series,
    log_gdp: pd.Series,
) -> pd.DataFrame:
    """Return quarterly `inflation` and the HP(1600) `gap`, in per cent, to GDP's last quarter.

    Before trimmed mean begins, inflation is the growth of the consumption deflator. We divide the
    two levels ourselves: the published deflator is rounded too coarsely to difference.
    """
    periods = pd.period_range(FIRST_QUARTER, log_gdp.index[-1], freq="Q")
    deflator_growth = growth(consumption_nominal / consumption_volume)
    inflation = deflator_growth.reindex(periods).where(
        periods < FIRST_TRIMMED_MEAN, trimmed_mean_qq.reindex(periods)
    )
    inputs = pd.DataFrame({"inflation": inflation, "gap": log_gdp - hp_trend(log_gdp)}, periods)
    for name, column in inputs.items():
        if len(missing := periods[~np.isfinite(column)]):
            raise InputError(
                f"The Markov-switching models have no {name} for {missing[0]}. They need GDP and "
                f"household consumption from 1959Q3 and trimmed mean from {FIRST_TRIMMED_MEAN}, "
                "without holes: add a source that has them."
            )
    return inputs
