"""What futures price for each RBA meeting.

A contract pays the month's average rate over calendar days. The rate after a meeting is the next
month's contract, if that month has no meeting. Otherwise it is solved from the meeting's own month:

    average = (days before × rate before + days after × rate after) / days

which would magnify every error for a meeting late in a month.
"""

import numpy as np
import pandas as pd

from macro_assets.sources import meetings
from macro_assets.sources.cash_rate import USUAL_MOVE, CashRate
from macro_assets.sources.curve_and_rate import describe_conflict, mispricing
from macro_assets.sources.market_curves import Curve

_SHOWN = 3
COLUMNS = ["meeting", "rate_before", "rate_after", "p_rise", "p_cut"]


def meeting_odds(curve: Curve | None, cash_rate: CashRate) -> pd.DataFrame:
    """Return the next meetings, as far as the curve reaches. A move is taken to be 25bp or none."""
    rows, before = [], cash_rate.in_force
    if curve and cash_rate.next_meeting and not _unsuitable(curve, cash_rate):
        for meeting in (each for each in meetings.MEETINGS if each >= cash_rate.next_meeting):
            after = _rate_after(meeting, before, curve.rates)
            if curve.date is None or meeting > curve.date:
                if np.isnan(moves := (after - before) / USUAL_MOVE):
                    break
                rows.append((meeting.date(), before, after, _chance(moves), _chance(-moves)))
            before = after
    return pd.DataFrame(rows[:_SHOWN], columns=COLUMNS)


def why_no_odds(curve: Curve | None, cash_rate: CashRate) -> str | None:
    if len(meeting_odds(curve, cash_rate)):
        return None
    if curve is None:
        return "the sources hold no current cash rate futures"
    return _unsuitable(curve, cash_rate) or "the futures lack the months around the next meeting"


def _unsuitable(curve: Curve, cash_rate: CashRate) -> str | None:
    if curve.kind != "futures":
        return "the market curve is of forward rates, which are too coarse to price one meeting"
    if cash_rate.next_meeting is None:
        return "the date of the next meeting is not known"
    if not cash_rate.is_exact:
        return "the rate in force is known only as a month's average"
    if conflict := describe_conflict(curve, cash_rate):
        return f"the futures curve {conflict}"
    starts_from_ours = curve.date is None or curve.date < cash_rate.next_meeting
    if cash_rate.assumed_holds and starts_from_ours and np.isnan(mispricing(curve, cash_rate)):
        return f"the decision of {cash_rate.assumed_holds[-1].date()} is not known"
    return None


def _chance(moves: float) -> float:
    return min(max(moves, 0.0), 1.0)


def _rate_after(meeting: pd.Timestamp, before: float, rates: pd.Series) -> float:
    """Return the rate that is priced, or NaN if the curve lacks the month."""
    day = meetings.takes_effect(meeting)
    month = day.to_period("M")
    following = month + 1
    is_quiet = meetings.is_listed(following.start_time) and not meetings.meetings_between(
        month.end_time, following.end_time
    )
    if is_quiet:
        return float(rates.get(following, np.nan))
    days, days_before = month.days_in_month, day.day - 1
    return float((days * rates.get(month, np.nan) - days_before * before) / (days - days_before))
