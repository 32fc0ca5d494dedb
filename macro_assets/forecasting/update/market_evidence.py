"""Market prices as evidence of where the cash rate is going, and so of the economy.

The cash rate's mean is moved most of the way to what markets price. Every other path follows by the
gain for evidence, with the estimates held. No band narrows, so later releases count in full.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from macro_assets.forecasting.forecast import NO_SPREAD
from macro_assets.forecasting.update.gaussian_state import GaussianState
from macro_assets.forecasting.variables import ESTIMATED_PATHS
from macro_assets.sources.cash_rate import CashRate

WEIGHT = 0.9
"""It was chosen on the two-year yield at origins to 2014Q4, where any fading did worse."""
_MONTHS_PRICED, _MONTHS_TO_ARRIVE = 24, 6
_NEARLY_SETTLED = 0.05
"""Points. A rate with less spread than this would turn a small gap into large news."""


def two_year_path(yields: pd.Series, rate: CashRate) -> pd.Series:
    """Return the monthly rates that move for half a year, then stay, and average the last yield."""
    month, ahead = yields.index[-1], np.arange(_MONTHS_PRICED + 1)
    then, progress = rate.monthly.get(month, rate.in_force), np.minimum(ahead, _MONTHS_TO_ARRIVE)
    rates = then + (yields.iloc[-1] - then) * progress / progress[3::3].mean()
    return pd.Series(rates, pd.period_range(month, periods=len(ahead)))


def after_surprise(
    priced: pd.Series, surprise: float, month: pd.Period, state: GaussianState
) -> pd.Series:
    """Add a decision in `month` that the prices did not foresee, and let it fade as policy does.

    Kept for good, it would stand above our own forecast, and so read as news of a stronger economy.
    """
    response = state.policy_response["cash_rate"]
    since = priced.index.asfreq("Q").asi8 - month.asfreq("Q").ordinal
    return priced + surprise * np.interp(since, np.arange(len(response)), response, left=0)


def market_shifts(priced: pd.Series, state: GaussianState, origin: pd.Period) -> pd.Series:
    """Return the points by which monthly `priced` rates move the cash rate, by quarter."""
    ends = priced[priced.index.month % 3 == 0]
    ends = ends.set_axis(ends.index.asfreq("Q"))
    keys = {quarter: ("cash_rate", (quarter - origin).n) for quarter in ends.index}
    ours = {
        q: state.expected({x: 1.0}) for q, x in keys.items() if q > origin and x in state.places
    }
    return WEIGHT * (ends[list(ours)] - list(ours.values()))


def with_market(state: GaussianState, shifts: pd.Series, origin: pd.Period) -> GaussianState:
    """Move the mean by the least unlikely shocks that give these shifts in the cash rate."""
    sds = dict(zip(state.keys, np.linalg.norm(state.root, axis=0), strict=True))
    moves = {("cash_rate", (quarter - origin).n): x for quarter, x in shifts.items()}
    moves = {key: x for key, x in moves.items() if sds.get(key, 0.0) > _NEARLY_SETTLED}
    if not moves:
        return state
    for name, quarter in state.keys:
        is_estimate = name in ESTIMATED_PATHS.values() and (name != "output_gap" or quarter <= 0)
        if is_estimate and sds[name, quarter] > NO_SPREAD:
            moves[name, quarter] = 0.0
    loadings = state.root[:, [state.places[key] for key in moves]]
    shocks = np.linalg.lstsq(loadings.T, np.array(list(moves.values())), rcond=None)[0]
    return replace(state, mean=state.mean + shocks @ state.root)
