"""An ABS issue is named for its reference period, and one issue goes with each vintage."""

import re

import pandas as pd

from macro_assets.sources.catalog import ANNUAL_ACCOUNTS, EARNINGS, Frequency, Release

MONTHS_APART = {"monthly": 1, "quarterly": 3, "half_yearly": 6, "annual": 12}

# Not strftime's, which follow the machine's locale.
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH_AND_YEAR = re.compile(rf"\b({'|'.join(_MONTHS)})[a-z]*,?\s+(?:quarter,?\s+)?(\d{{4}})\b")
_FINANCIAL_YEAR = re.compile(r"\b(\d{4})\s*[-–/]\s*(?:\d{2})?(\d{2})\b")


def final_month(text: str) -> pd.Period | None:
    """Return the last month of "July 2026", "June Quarter 2026" or "2025-26 financial year"."""
    if months := _MONTH_AND_YEAR.findall(text.lower()):
        name, year = months[-1]
        return pd.Period(year=int(year), month=_MONTHS.index(name) + 1, freq="M")
    years = _FINANCIAL_YEAR.search(text)
    if years and (int(years[1]) + 1) % 100 == int(years[2]):
        return pd.Period(year=int(years[1]) + 1, month=6, freq="M")
    return None


def last_month_covered(end: pd.Period, frequency: Frequency) -> pd.Period:
    """Return the last month for which a series that ends in `end` owes no observation."""
    return end.asfreq("M", "end") + MONTHS_APART[frequency] - 1


def month_for(release: Release, vintage: pd.Period) -> pd.Period:
    """Return the last month covered by the issue of `release` that belongs to `vintage`."""
    month = vintage.asfreq("M", "end")
    if release == ANNUAL_ACCOUNTS:
        # A June year comes out in October, after the June quarter's GDP.
        return month - 3 - (month.month - 9) % 12
    if release == EARNINGS:
        return month - (month.month - 5) % 6
    return month


def slugs(release: Release, month: pd.Period) -> list[str]:
    """Return the names that the ABS may have given the page of the issue that ends in `month`."""
    if release == ANNUAL_ACCOUNTS:
        return [f"{month.year - 1}-{month.year % 100:02}"]
    name = _MONTHS[month.month - 1]
    quarterly = [f"{name}-quarter-{month.year}"] if month.month % 3 == 0 else []
    return [f"{name}-{month.year}", *quarterly]
