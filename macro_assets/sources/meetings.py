"""The RBA announces a cash rate decision on each of these days, and it takes effect the next."""

import pandas as pd

# From rba.gov.au/schedules-events/board-meeting-schedules.html. Add whole years.
_DAYS = {
    2026: "02-03 03-17 05-05 06-16 08-11 09-29 11-03 12-08",
    2027: "02-09 03-23 05-04 06-22 08-10 09-28 11-02 12-14",
}
MEETINGS = tuple(pd.Timestamp(f"{y}-{day}") for y, days in _DAYS.items() for day in days.split())
_DAY = pd.Timedelta(days=1)


def is_listed(day: pd.Timestamp) -> bool:
    """Tell whether the meetings of that day's year are known."""
    return day.year in _DAYS


def takes_effect(meeting: pd.Timestamp) -> pd.Timestamp:
    return meeting + _DAY


def is_a_decision_day(day: pd.Timestamp) -> bool:
    """Tell whether a scheduled decision is announced or takes effect on that day."""
    return day in MEETINGS or day - _DAY in MEETINGS


def meetings_between(known_to: pd.Timestamp, until: pd.Timestamp) -> list[pd.Timestamp]:
    """List the meetings whose decisions take effect after one day, and no later than another."""
    return [each for each in MEETINGS if known_to < takes_effect(each) <= until]


def next_meeting(known_to: pd.Timestamp) -> pd.Timestamp | None:
    """Return the first meeting that could change the rate of that day, or None off the list."""
    if not is_listed(known_to + _DAY):
        return None
    return next(iter(meetings_between(known_to, pd.Timestamp.max)), None)
