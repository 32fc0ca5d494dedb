"""A curve may be older than the last decision, or may price some other rate than that in force."""

from dataclasses import replace

import numpy as np
import pandas as pd

from macro_assets.sources import meetings
from macro_assets.sources.cash_rate import USUAL_MOVE, CashRate, average_of
from macro_assets.sources.market_curves import Curve

_LEAST_SHARE = 0.5
"""A month tells of a new rate only if that was in force for this much of it."""


def is_stale(curve: Curve, rate: CashRate) -> bool:
    """Futures settle after the announcement, so a curve of the meeting's own day knows it."""
    return bool(curve.date and rate.last_meeting and curve.date < rate.last_meeting)


def mispricing(curve: Curve, rate: CashRate) -> float:
    """Return how far the rate in force is above the curve's, or NaN if no contract shows that."""
    if not rate.is_exact:
        return np.nan
    since = meetings.takes_effect(rate.last_meeting) if rate.last_meeting else rate.date
    month = since.to_period("M")
    until = rate.next_meeting or (month + 2).start_time
    priced = curve.rates.reindex(pd.period_range(*curve.rates.index[[0, -1]])).interpolate()
    settled = priced[(priced.index.start_time >= since) & (priced.index.end_time < until)]
    if len(settled):
        return float(rate.in_force - settled.iloc[-1])
    # With meetings in consecutive months, only the average of the first has the rate.
    share = average_of(month, 0.0, pd.Series({since: 1.0}))
    if month in priced.index and month in rate.monthly.index and share >= _LEAST_SHARE:
        return float(rate.monthly[month] - priced[month]) / share
    # Failing that, the next meeting's month has it, and the month after has the rate that follows.
    month = until.to_period("M")
    share = until.day / month.days_in_month
    is_quiet = not meetings.meetings_between(month.end_time, (month + 1).end_time)
    if {month, month + 1} <= set(priced.index) and is_quiet and share >= _LEAST_SHARE:
        return float(rate.in_force - (priced[month] - (1 - share) * priced[month + 1]) / share)
    return np.nan


def describe_conflict(curve: Curve, rate: CashRate) -> str | None:
    """Say why the curve is no guide to the next meeting, as a clause about it."""
    if is_stale(curve, rate):
        return f"is older than the RBA's meeting of {rate.last_meeting:%Y-%m-%d}"
    if abs(gap := mispricing(curve, rate) + curve.shift) >= USUAL_MOVE / 2:
        return f"prices a cash rate of {rate.in_force - gap:.2f}, and not {rate.in_force:.2f}"
    return None


def from_the_rate_in_force(curve: Curve, rate: CashRate) -> tuple[Curve, str | None]:
    """Move a curve that conflicts with the rate in force, and return what to say of that."""
    if not (conflict := describe_conflict(curve, rate)):
        return curve, None
    subject, gap = f"The market curve in {curve.file} {conflict}", mispricing(curve, rate)
    may_know_better = rate.assumed_holds and not is_stale(curve, rate)
    if may_know_better or np.isnan(gap) or not gap:
        return curve, f"{subject}."
    moved = replace(curve, rates=curve.rates + gap, shift=gap)
    return moved, f"{subject}, so it is moved by {gap:+.2f} to start from the rate in force."
