"""The data say roughly what day it is, so an edition never asks the clock."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from macro_assets.sources import meetings
from macro_assets.sources.calendar.usual_days import RELEASES, usual_day
from macro_assets.sources.catalog import BY_NAME

Ends = Mapping[str, pd.Period]
"""This is the last period of each series, by its name."""


@dataclass(frozen=True)
class NextEvent:
    """The sources lack this, so anything dated on or after its day knows more than they do."""

    day: pd.Timestamp
    name: str

    def mixed_dates(self, later: str) -> str:
        return (
            f"The sources are of mixed dates: they have {later}, but not {self.name}, due on "
            f"{self.day.date()}."
        )


def came_out(name: str, period: pd.Period) -> pd.Timestamp:
    """Return the day on which a figure usually comes out, or else the first on which it could."""
    release, month = BY_NAME[name].table.release, period.asfreq("M", "end")
    return usual_day(release, month) if release in RELEASES else (month + 1).start_time


def newest_day(ends: Ends) -> pd.Timestamp:
    return max(came_out(name, end) for name, end in ends.items())


def next_event(ends: Ends, today: pd.Timestamp, meeting: pd.Timestamp | None) -> NextEvent | None:
    """Return the first meeting or ABS release still to come. An overdue series has no say."""
    events = [NextEvent(meeting, "the RBA's decision")] if meeting else []
    for name, end in ends.items():
        release = BY_NAME[name].table.release
        if release in RELEASES and (day := came_out(name, end + 1)) > today:
            events.append(NextEvent(day, f"{release.title}, for {end + 1}"))
    return min(events, key=lambda each: each.day, default=None)


def round_day(date: pd.Timestamp) -> pd.Timestamp:
    """Return the day of an RBA round. Its workbooks give the 1st, for that month's meeting."""
    met = meetings.meetings_between(date, date + pd.offsets.MonthEnd()) if date.day == 1 else []
    return met[0] if met else date
