"""The day on which an issue usually comes out, for when the ABS's calendar has not been read."""

import pandas as pd

from macro_assets.sources.catalog import CPI, LABOUR_FORCE, NATIONAL_ACCOUNTS, WAGE_PRICES, Release

RELEASES = (LABOUR_FORCE, CPI, WAGE_PRICES, NATIONAL_ACCOUNTS)
_WEDNESDAY, _SUNDAY = 2, 6
_SURVEY_STARTS_FROM = {1: 7, 11: 1, 12: 1}
"""Interviews begin on the first Sunday from the 5th, except around Christmas."""
_A_WEEK_LATE = pd.period_range("2026-04", "2026-08", freq="M")
"""The ABS put these issues of Labour Force back."""
_FOURTH_WEDNESDAY_FROM = pd.Period("2027-02")


def usual_day(release: Release, last_month: pd.Period) -> pd.Timestamp:
    if release == LABOUR_FORCE:
        survey = _first(_SUNDAY, last_month, _SURVEY_STARTS_FROM.get(last_month.month, 5))
        is_late = last_month.month == 12 or last_month in _A_WEEK_LATE
        return survey + pd.Timedelta(days=46 if is_late else 39)
    if release == WAGE_PRICES:
        return _first(_WEDNESDAY, last_month + 2, 13)
    if release == NATIONAL_ACCOUNTS:
        return _first(_WEDNESDAY, last_month + 3, 1)
    if last_month.month == 11:  # the CPI waits until after the holidays
        return _first(_WEDNESDAY, last_month + 2, 4)
    month = last_month + 1
    return _first(
        _WEDNESDAY, month, 22 if month >= _FOURTH_WEDNESDAY_FROM else month.days_in_month - 6
    )


def _first(weekday: int, month: pd.Period, from_day: int) -> pd.Timestamp:
    earliest = month.start_time.replace(day=from_day)
    return earliest + pd.Timedelta(days=(weekday - earliest.weekday()) % 7)
