"""The neutral rate and two Taylor rules, draw by draw.

r*        = 0.75 × the linear trend of year-ended potential growth + 0.25 × that growth
neutral   = r* + 2.5
Taylor    = r* + c(t) π − 0.5 × 2.5 + 0.5 gap, with c falling from 1.6 to 1.2 over the sample
textbook  = r* + 2.5 + 1.5 (π − 2.5) + 0.5 gap
"""

import numpy as np
import pandas as pd
from numpy.polynomial.polynomial import polyfit

from macro_assets.inference.linear import Array
from macro_assets.transforms.anchor import TARGET

TREND_WEIGHT = 0.75
INFLATION_RESPONSE = (1.6, 1.2)


def policy_rules(
    potential_growth: Array, output_gap: Array, data: pd.DataFrame
) -> dict[str, Array]:
    """Apply the rules to [sample, quarter] paths. The first year is NaN, as potential growth is."""
    time = np.arange(len(data))
    known = np.isfinite(potential_growth[0])
    intercept, slope = polyfit(time[known], potential_growth[:, known].T, 1)
    trend = intercept[:, None] + slope[:, None] * time
    real = TREND_WEIGHT * trend + (1 - TREND_WEIGHT) * potential_growth
    inflation = data["trimmed_mean_yy"].to_numpy()
    response = np.linspace(*INFLATION_RESPONSE, len(data))
    taylor = real + response * inflation - 0.5 * TARGET + 0.5 * output_gap
    return {
        "neutral_real_rate": real,
        "neutral_rate": real + TARGET,
        "taylor_rule": taylor,
        "textbook_rule": real + TARGET + 1.5 * (inflation - TARGET) + 0.5 * output_gap,
        "cash_less_taylor": data["cash_rate"].to_numpy() - taylor,
    }
