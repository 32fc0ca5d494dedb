"""The day on which an issue usually comes out, for when the ABS's calendar has not been read."""

import pandas as pd

from macro_assets.sources.catalog import CPI, LABOUR_FORCE, NATIONAL_ACCOUNTS, WAGE_PRICES, Release

_WEDNESDAY, _THURSDAY = 2, 3
_EARLIEST = {
    LABOUR_FORCE: (1, 16, _THURSDAY),
    CPI: (1, 24, _WEDNESDAY),
    WAGE_PRICES: (2, 13, _WEDNESDAY),
    NATIONAL_ACCOUNTS: (3, 1, _WEDNESDAY),
}
"""It is so many months later, on the first such weekday from this day of the month."""
_FOURTH_WEDNESDAY_FROM = pd.Period("2027-02")


def usual_day(release: Release, last_month: pd.Period) -> pd.Timestamp:
    months, day, weekday = _EARLIEST[release]
    month = last_month + months
    if release == CPI and month >= _FOURTH_WEDNESDAY_FROM:
        day = 22
    earliest = month.start_time.replace(day=day)
    return earliest + pd.Timedelta(days=(weekday - earliest.weekday()) % 7)
