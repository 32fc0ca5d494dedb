"""The chances of a downturn, counted over whole paths."""

import numpy as np
import pandas as pd

from macro_assets.forecasting.forecast import PAST, Forecast
from macro_assets.inference.linear import Array

YEAR = 4
UNEMPLOYMENT_RISE = 0.5


def downturn_risks(forecast: Forecast, data: pd.DataFrame) -> dict[str, float]:
    """Return the two chances, within a year of the last quarter of the lead model's `data`."""
    # If that quarter's GDP is not out, a fall in it would follow the last that is published.
    first = PAST - (3 if np.isnan(data["log_gdp"].iloc[-1]) else 2)
    growth = np.diff(forecast.paths["log_gdp"][:, first : PAST + YEAR])
    jobless = forecast.draws["unemployment"][:, :YEAR]
    return {
        "p_recession": two_negative_quarters(growth),
        "p_unemployment_rise": unemployment_rises(jobless, data["unemployment"].iloc[-1]),
    }


def two_negative_quarters(growth: Array) -> float:
    """Return the share of [draw, quarter] paths in which GDP falls twice running."""
    falls = growth < 0
    return float((falls[:, 1:] & falls[:, :-1]).any(axis=1).mean())


def unemployment_rises(paths: Array, now: float) -> float:
    """Return the share of paths that are, in some quarter, half a point above `now`."""
    return float(np.mean(paths.max(axis=1) >= now + UNEMPLOYMENT_RISE))
