"""Tell how often a series is observed, from its dates, what the file states, and the catalogue."""

from collections.abc import Sequence
from itertools import pairwise
from math import gcd

import pandas as pd

from macro_assets.sources.readers.periods import ParsedPeriod

MONTHS_APART = {"monthly": 1, "quarterly": 3, "half_yearly": 6, "annual": 12}
STATED = {
    **dict.fromkeys(("month", "monthly"), "monthly"),
    **dict.fromkeys(("quarter", "quarterly"), "quarterly"),
    **dict.fromkeys(("biannual", "semiannual", "halfyearly", "sixmonthly"), "half_yearly"),
    **dict.fromkeys(("annual", "annually", "year", "yearly"), "annual"),
    **dict.fromkeys(("daily", "weekly", "asannounced", "irregular"), "daily"),
}
_ENOUGH_TO_TELL = 4
_SHARE_REPEATED = 0.05
"""Publishers repeat the odd month where tables were joined. More than that is finer data."""


def frequency_of(stamps: Sequence[ParsedPeriod], stated: str | None, expected: str | None) -> str:
    """Name the dates' frequency. Dates closer than the stated or expected one overrule it."""
    spellings = {stamp.spelling for stamp in stamps}
    months = sorted({stamp.year * 12 + stamp.month for stamp in stamps})
    gaps = [after - before for before, after in pairwise(months)]
    step = gcd(*gaps)
    if spellings == {"year"}:
        return "annual"
    if "quarter" in spellings and all(month % 3 == 0 for month in months):
        is_annual = (stated or expected) == "annual" and step % 12 == 0
        return "annual" if is_annual else "quarterly"

    extra_days = len({stamp[:3] for stamp in stamps}) - len(months)
    if stated == "daily" or extra_days > _SHARE_REPEATED * len(months):
        return "daily"
    if stated and step % MONTHS_APART[stated] == 0:
        return stated
    if expected and _fits(expected, stamps, gaps):
        return expected
    if not expected and not stated and _is_irregular(stamps, gaps):
        return "daily"
    return next((name for name, apart in MONTHS_APART.items() if apart == step), "monthly")


def _fits(expected: str, stamps: Sequence[ParsedPeriod], gaps: list[int]) -> bool:
    """Tell whether dates fit a frequency: a few need only fall on it, but a long run must match."""
    apart = MONTHS_APART[expected]
    if gaps:
        is_coarser = len(gaps) >= _ENOUGH_TO_TELL and gcd(*gaps) in (3, 6, 12)
        return gcd(*gaps) == apart if is_coarser else gcd(*gaps) % apart == 0
    if expected in ("monthly", "half_yearly"):
        return True
    _, month, day, spelling = stamps[0]
    return spelling == "day" and (month % 3 == 0 or (month % 3 == 1 and day == 1))


def _is_irregular(stamps: Sequence[ParsedPeriod], gaps: list[int]) -> bool:
    mid_month = any(1 < stamp.day < 25 for stamp in stamps)
    return mid_month and len(set(gaps)) != 1


def period_index(stamps: Sequence[ParsedPeriod], frequency: str) -> pd.PeriodIndex:
    if frequency == "daily":
        years, months, days, _ = zip(*stamps, strict=True)
        return pd.PeriodIndex.from_fields(year=years, month=months, day=days, freq="D")
    ordinals = [(stamp.year - 1970) * 12 + stamp.month - 1 for stamp in stamps]
    if frequency in ("quarterly", "annual"):
        return pd.PeriodIndex.from_ordinals([month // 3 for month in ordinals], freq="Q")
    return pd.PeriodIndex.from_ordinals(ordinals, freq="M")
