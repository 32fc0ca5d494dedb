"""Each ABS release reaches some month, and a vintage needs it to reach far enough.

A release's *reach* is the last month for which it owes no observation. Quarterly data that end in
June reach August, so the monthly CPI issues for July and August are nothing to wait for.
"""

from collections.abc import Mapping

import pandas as pd

from macro_assets.sources.catalog import CATALOG, RELEASES, Release, SeriesSpec
from macro_assets.sources.live.reference_periods import last_month_covered

ABS_RELEASES = tuple(release for release in RELEASES if release.publisher == "ABS")

Reach = Mapping[Release, pd.Period | None]


def tracked_series(release: Release) -> list[SeriesSpec]:
    """Return the series whose newest observations say that an issue has arrived."""
    current = [s for s in CATALOG if s.table.release == release and s.span.end is None]
    return [spec for spec in current if spec.required] or current


def reach_of(release: Release, ends: Mapping[str, pd.Period]) -> pd.Period | None:
    """Return a release's reach from its series' last periods, or None if a series is absent."""
    specs = tracked_series(release)
    if any(spec.series_id not in ends for spec in specs):
        return None
    return min(last_month_covered(ends[spec.series_id], spec.frequency) for spec in specs)


def months_of(release: Release, ends: Mapping[str, pd.Period]) -> pd.Period | None:
    monthly = (s for s in CATALOG if s.table.release == release and s.frequency == "monthly")
    return min((ends[spec.series_id] for spec in monthly if spec.series_id in ends), default=None)


def reaches(reach: pd.Period | None, month: pd.Period) -> bool:
    return reach is not None and reach >= month


def last_whole_quarter(reach: pd.Period) -> pd.Period:
    return (reach + 1).asfreq("Q") - 1


def awaited(vintage: pd.Period, reach: Reach) -> dict[Release, pd.Period]:
    """Return the releases that `vintage` still waits for, each with the issue's last month."""
    waiting = {}
    for release in ABS_RELEASES:
        needed = [s for s in tracked_series(release) if s.required]
        if not needed:
            continue
        month = (vintage - min(spec.span.may_lag for spec in needed)).asfreq("M", "end")
        if needed[0].frequency == "annual":
            month -= (month.month - 6) % 12
        if not reaches(reach.get(release), month):
            waiting[release] = month
    return waiting


def has_stand_in(release: Release) -> bool:
    return all(spec.stand_in for spec in tracked_series(release))


def advanced(vintage: pd.Period, held: Reach, seen: Reach) -> list[Release]:
    """Return the releases with an observation within `vintage` that it was built without."""
    last_month = vintage.asfreq("M", "end")
    return [
        release
        for release in ABS_RELEASES
        if (now := seen.get(release)) is not None
        and not reaches(held.get(release), min(now, last_month))
    ]
