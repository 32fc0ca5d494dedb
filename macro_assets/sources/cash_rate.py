"""Work out the cash rate in force from the RBA's monthly averages, decisions and meeting dates."""

from dataclasses import dataclass, replace

import pandas as pd

from macro_assets.sources import meetings

USUAL_MOVE, LARGEST_MOVE = 0.25, 1.0
"""These are in points. No decision since 1993 has moved the target by more than the second."""
HOLIDAY_ROOM = 0.04
"""An average over weekdays may be this far from the RBA's, which leaves out public holidays."""
_ROUNDING_ROOM = 0.015


@dataclass(frozen=True)
class CashRate:
    monthly: pd.Series
    """These are averages. The rate in force fills each month that ends before it can change."""
    in_force: float
    date: pd.Timestamp
    """This is the day that the decision took effect, or else the last day that is averaged."""
    is_decided: bool
    is_exact: bool
    """The rate in force is the target itself, and not an average that may straddle a change."""
    last_observed: pd.Period
    """This is the month of the newest average or decision."""
    is_implied: bool = False
    """No source lists the decision. It follows from a month's average and the meeting's date."""
    next_meeting: pd.Timestamp | None = None
    """This is the first meeting still to come, or None if its date is not listed."""
    assumed_holds: tuple[pd.Timestamp, ...] = ()
    """Other data show that these meetings are past, but no source says what they decided."""
    before: float | None = None
    """This is the target that the newest decision changed or held, if that is known."""

    @property
    def last_meeting(self) -> pd.Timestamp | None:
        """The day on which the rate in force was last set or held, if that is known."""
        days = [self.date - pd.Timedelta(days=1)] if self.is_decided else []
        if self.next_meeting:
            days += [each for each in meetings.MEETINGS if each < self.next_meeting]
        return max([*days, *self.assumed_holds], default=None)


def cash_rate_now(
    averages: pd.Series, decisions: pd.Series, today: pd.Timestamp | None = None
) -> CashRate:
    """Return the rate in force, given each known target by the day on which it took effect.

    A meeting before `today` whose decision is not known is taken to have held the rate.
    """
    now, known_to = _at_the_end(averages, decisions), last_day(averages.index[-1])
    base, later = now.in_force, decisions[decisions.index > known_to]
    if len(later):
        known_to = later.index[-1]
        rate, month = float(later.iloc[-1]), known_to.to_period("M")
        now = CashRate(averages, rate, known_to, True, True, month)
    holds = (
        meetings.meetings_between(known_to, today)
        if today and meetings.next_meeting(known_to)
        else []
    )
    meeting = meetings.next_meeting(meetings.takes_effect(holds[-1]) if holds else known_to)
    last = now.last_observed
    if meeting and (holds or (now.is_exact and is_a_target(now.in_force))):
        last = max(last, meetings.takes_effect(meeting).to_period("M") - 1)
    months = pd.period_range(averages.index[-1] + 1, last)
    filled = pd.Series([average_of(month, base, later) for month in months], months, float)
    monthly = pd.concat([averages, filled]) if len(filled) else averages
    before = _target_before(now.date, averages, decisions) if now.is_decided else None
    return replace(
        now, monthly=monthly, next_meeting=meeting, assumed_holds=tuple(holds), before=before
    )


def _target_before(day: pd.Timestamp, averages: pd.Series, decisions: pd.Series) -> float | None:
    averages = averages[averages.index < day.to_period("M")]
    decisions = decisions[decisions.index < day]
    if averages.empty:
        return None
    if len(since := decisions[decisions.index > last_day(averages.index[-1])]):
        return float(since.iloc[-1])
    rate = _at_the_end(averages, decisions)
    return rate.in_force if rate.is_exact else None


def last_day(month: pd.Period) -> pd.Timestamp:
    return month.end_time.normalize()


def is_a_target(rate: float) -> bool:
    """Tell whether a rate is a multiple of 0.05, as every target has been."""
    return abs(rate * 20 - round(rate * 20)) < 1e-6


def average_of(month: pd.Period, before: float, decisions: pd.Series) -> float:
    """Average the target over a month's weekdays. It is `before` until the first decision."""
    days = pd.bdate_range(month.start_time, month.end_time)
    return round(float(decisions.reindex(days, method="ffill").fillna(before).mean()), 10)


def _at_the_end(averages: pd.Series, decisions: pd.Series) -> CashRate:
    """Return the rate that was in force on the last day that is averaged."""
    month, average = averages.index[-1], float(averages.iloc[-1])
    listed = decisions[decisions.index <= last_day(month)]
    decided = None
    if len(listed):
        decided = CashRate(averages, float(listed.iloc[-1]), listed.index[-1], True, True, month)
        if decided.date >= month.start_time:
            return decided
    met = meetings.meetings_between(last_day(month - 1), last_day(month))
    implied = _implied(averages, decisions, meetings.takes_effect(met[0])) if met else None
    if (
        decided
        and abs(decided.in_force - (implied.in_force if implied else average)) < HOLIDAY_ROOM
    ):
        return decided
    is_flat = averages.get(month - 1) == average
    had_no_meeting = meetings.is_listed(month.start_time) and not met and is_a_target(average)
    return implied or CashRate(
        averages, average, last_day(month), False, is_flat or had_no_meeting, month
    )


def _implied(averages: pd.Series, decisions: pd.Series, day: pd.Timestamp) -> CashRate | None:
    """Find the hold, or the move in quarter points, that gives the last month's average."""
    month = averages.index[-1]
    if month - 1 not in averages.index:
        return None
    before = _at_the_end(averages.iloc[:-1], decisions)
    if not (before.is_exact and is_a_target(before.in_force)):
        return None
    # Each point on the new target adds this much to the average.
    weight = average_of(month, 0.0, pd.Series({day: 1.0}))
    rise = float(averages.iloc[-1]) - before.in_force
    move = USUAL_MOVE * round(rise / weight / USUAL_MOVE)
    room = _ROUNDING_ROOM * max(1, abs(move) / USUAL_MOVE)
    if abs(move) > LARGEST_MOVE or abs(weight * move - rise) > room:
        return None
    return CashRate(averages, round(before.in_force + move, 2), day, True, True, month, True)
