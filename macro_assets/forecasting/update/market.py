"""Turn a market curve into a path for the cash rate."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from macro_assets.forecasting.forecast import HORIZON, Forecast
from macro_assets.inference.linear import Array
from macro_assets.sources.market_curves import Curve

_HANDOVER = 4


def market_path(
    curve: Curve, actual: pd.Series, vintage: pd.Period, ahead: Callable[[Array], Forecast]
) -> Array:
    """Return the rate in each quarter's last month: `actual` months first, then the curve.

    Past the curve's end the rate passes from its last value to the model's over a year, after
    which it is NaN and the policy rule sets it.
    """
    points = pd.concat([actual, curve.rates[curve.rates.index > actual.index[-1]]])
    months = pd.period_range(vintage + 1, periods=HORIZON).asfreq("M", "end")
    # A curve that ends within a quarter is held to that quarter's end.
    last = points.index[-1].asfreq("Q").asfreq("M", "end")
    priced = int(np.sum(months <= last))
    path = np.interp(months.asi8, points.index.asi8, points.to_numpy())
    free = np.arange(HORIZON) >= priced
    by_rule = ahead(np.where(free, np.nan, path)).median("cash_rate")
    share = np.clip((np.arange(HORIZON) - priced + 1) / _HANDOVER, 0, 1)
    return np.where(share < 1, (1 - share) * path + share * by_rule, np.nan)
