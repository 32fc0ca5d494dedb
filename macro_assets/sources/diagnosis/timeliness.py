"""A release is overdue when the publisher's newest period is older than it should be by now.

The ABS calendar decides where it can, so a new release day needs no change here. It lists only
what is to come, but the issue before a listed one must be out. Elsewhere a fixed delay decides.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

import pandas as pd

from macro_assets.sources import catalog
from macro_assets.sources.calendar.entries import SYDNEY, Calendar
from macro_assets.sources.catalog import Frequency, Release
from macro_assets.sources.live.cpi_classes import CPI_CLASSES
from macro_assets.sources.live.downloads import Download, last_periods, series_of
from macro_assets.sources.live.rba_site import ECONOMISTS, FORWARD_RATES, RBA_FORECASTS
from macro_assets.sources.live.reference_periods import MONTHS_APART, last_month_covered
from macro_assets.sources.source_contents import read_our_series

_LONGEST_DELAY = {
    catalog.NATIONAL_ACCOUNTS: 75,
    catalog.MODELLERS: 90,
    catalog.CPI: 42,
    CPI_CLASSES: 42,
    catalog.LABOUR_FORCE: 35,
    catalog.TRADE_PRICES: 42,
    catalog.WEALTH: 100,
    catalog.DWELLINGS: 85,
    catalog.ANNUAL_ACCOUNTS: 135,
    catalog.WAGE_PRICES: 60,
    catalog.EARNINGS: 100,
    catalog.MONEY_MARKET: 14,
    catalog.BONDS: 14,
    catalog.EXCHANGE_RATES: 14,
    catalog.SURVEYS: 60,
    catalog.COMMODITIES: 14,
    FORWARD_RATES: 21,
    ECONOMISTS: 21,
    RBA_FORECASTS: 21,
}
"""A period is out within this many days of its end, with a week or two to spare.

The others are never overdue: a decision to hold adds no row, and no model reads the recent GSCPI.
"""
_DATE_COLUMNS = {"forecasts": "forecast_date", "curves": "curve_date", "decisions": "date"}


@dataclass(frozen=True)
class Newest:
    period: pd.Period
    frequency: Frequency


def newest_periods(release: Release, tables: Sequence[Download]) -> list[Newest]:
    """Return where the downloaded tables end, for each frequency in the release."""
    specs = series_of(release)
    if release == CPI_CLASSES:
        return [Newest(max(ends.values()), "monthly")] if (ends := last_periods(tables)) else []
    if not specs:
        return _newest_date(release, tables)
    ends, newest = last_periods(tables), []
    for frequency in dict.fromkeys(spec.frequency for spec in specs):
        own = {
            spec: max(found)
            for spec in specs
            if spec.frequency == frequency
            and (found := [ends[key] for key in (spec.series_id, spec.stand_in) if key in ends])
        }
        unbroken = [end for spec, end in own.items() if spec.span.start and not spec.span.end]
        if own:
            newest.append(Newest(min(unbroken) if unbroken else max(own.values()), frequency))
    return newest


def _newest_date(release: Release, tables: Sequence[Download]) -> list[Newest]:
    dates = [
        each.rows[_DATE_COLUMNS[each.kind]].max()
        for table in tables
        for each in read_our_series(table.file).outside
        if each.kind in _DATE_COLUMNS
    ]
    if not dates:
        return []
    if release in (ECONOMISTS, RBA_FORECASTS):
        return [Newest(pd.Period(max(dates), "M"), "quarterly")]
    return [Newest(pd.Period(max(dates), "D"), "monthly")]


def month_due(release: Release, calendar: Calendar, now: datetime) -> pd.Period | None:
    """Return the last month that the release should cover by now, or None if it has no dates."""
    coming = [e.month for e in calendar.entries if e.release == release and e.due > now]
    if coming:
        return min(coming) - min(MONTHS_APART[spec.frequency] for spec in series_of(release))
    if release not in _LONGEST_DELAY:
        return None
    day = now.astimezone(SYDNEY).date() - timedelta(days=_LONGEST_DELAY[release])
    return pd.Period(day, "M") - 1


def is_overdue(newest: Newest, due: pd.Period | None) -> bool:
    return due is not None and last_month_covered(newest.period, newest.frequency) < due
