"""The chances that the cash rate ends each quarter higher, the same or lower."""

import numpy as np
import pandas as pd

from macro_assets.forecasting.forecast import Forecast
from macro_assets.inference.linear import Array
from macro_assets.sources import meetings
from macro_assets.sources.cash_rate import CashRate, average_of

OUTCOMES = ["higher", "same", "lower"]
SMALLEST_MOVE = 0.125
INACTION = 0.2
"""A draw of next quarter's change must be this much larger to count, as the RBA often waits.

It fades as 1 / quarters ahead, and had the best Brier score at origins to 2014Q4.
"""
_MEETINGS_A_QUARTER = 2


def shares_of(changes: Array, smallest: float = SMALLEST_MOVE) -> Array:
    """Return the share of changes in each of the OUTCOMES."""
    higher, lower = np.mean(changes >= smallest), np.mean(changes <= -smallest)
    return np.array([higher, 1 - higher - lower, lower])


def odds(changes: Array, quarters: float) -> Array:
    """Return the calibrated chances, from draws of the change over so many quarters.

    For part of a quarter, the threshold shrinks as a random walk's spread does.
    """
    smallest = (SMALLEST_MOVE + INACTION / max(quarters, 1)) * np.sqrt(min(quarters, 1))
    return shares_of(changes, smallest)


def rate_odds(forecast: Forecast, rate: CashRate, priced: pd.DataFrame) -> pd.DataFrame:
    """Return the rows of `edition_rate_odds`, given those of `edition_meetings`."""
    rows, changes = [], forecast.draws["cash_rate"] - rate.in_force
    for at, quarter in enumerate(forecast.periods):
        coming = _meetings_to(quarter, rate)
        if coming == [] or (coming is None and quarter.asfreq("M") <= rate.monthly.index[-1]):
            continue
        change, quarters = changes[:, at], len(coming) / _MEETINGS_A_QUARTER if coming else at + 1
        if coming and at + 1 < len(forecast.periods):
            # A month's average leaves out most of a late decision, which the next quarter's has.
            share, later = _share_to_come(quarter, coming[-1]), changes[:, at + 1] - change
            change = change + share * later.mean() + np.sqrt(share) * (later - later.mean())
        rows.append((str(quarter), *odds(change, quarters), *_market_odds(coming, priced)))
    return pd.DataFrame(rows, columns=["period", *OUTCOMES, *(f"market_{x}" for x in OUTCOMES)])


def _meetings_to(quarter: pd.Period, rate: CashRate) -> list[pd.Timestamp] | None:
    """List the meetings to come by a quarter's end, or return None if their days are not known."""
    if rate.next_meeting is None or not meetings.is_listed(quarter.end_time):
        return None
    return [each for each in meetings.MEETINGS if rate.next_meeting <= each <= quarter.end_time]


def _share_to_come(quarter: pd.Period, meeting: pd.Timestamp) -> float:
    """Return the share of next quarter's change that comes from this one's last meeting."""
    counted = average_of(quarter.asfreq("M"), 0.0, pd.Series({meetings.takes_effect(meeting): 1.0}))
    return (1 - counted) / (1 - counted + _MEETINGS_A_QUARTER)


def _market_odds(coming: list[pd.Timestamp] | None, priced: pd.DataFrame) -> list[float]:
    """Chain the meetings as if each were decided apart from the last, as futures say no more."""
    by_day = priced.set_index("meeting")
    if not coming or not all(each.date() in by_day.index for each in coming):
        return [np.nan] * len(OUTCOMES)
    steps = by_day.loc[[each.date() for each in coming], ["p_rise", "p_cut"]].to_numpy(float)
    net = np.ones(1)
    for rise, cut in steps:
        net = np.convolve(net, [rise, 1 - rise - cut, cut])
    return [sum(net[: len(coming)]), net[len(coming)], sum(net[len(coming) + 1 :])]
