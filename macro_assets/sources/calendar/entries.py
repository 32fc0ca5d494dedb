"""The due time of each ABS release is remembered after it drops off the calendar's page."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Literal
from zoneinfo import ZoneInfo

import pandas as pd

from macro_assets.sources.catalog import Release

SYDNEY = ZoneInfo("Australia/Sydney")


@dataclass(frozen=True)
class Entry:
    release: Release
    reference_period: str
    """The period is kept as the ABS writes it."""
    month: pd.Period
    """This is the last month of the reference period."""
    due: datetime
    moved_from: datetime | None = None
    listing: Literal["listed", "past", "withdrawn"] = "listed"
    """Off the page, an entry is past if its time had come, and withdrawn if it had not."""


@dataclass(frozen=True)
class Sighting:
    """This records the last time that a release's workbooks were downloaded and read."""

    reach: pd.Period | None
    looked_at: datetime
    problem: str = ""
    not_before: datetime | None = None
    """This is set when the ABS asked for a pause."""
    months: pd.Period | None = None
    """The release's monthly series end here. In the CPI they run ahead of the quarterly ones."""


@dataclass(frozen=True)
class Calendar:
    entries: tuple[Entry, ...] = ()
    read_at: datetime | None = None
    tried_at: datetime | None = None
    problem: str = ""
    """This says why the last try failed, if it did."""

    def entry(self, release: Release, month: pd.Period) -> Entry | None:
        """Return the issue of `release` whose reference period ends in `month`."""
        return next((e for e in self.entries if (e.release, e.month) == (release, month)), None)

    def due_by(self, release: Release, moment: datetime) -> Entry | None:
        """Return the newest issue of `release` that should be out by `moment`."""
        due = [
            entry
            for entry in self.entries
            if entry.release == release and entry.due <= moment and entry.listing != "withdrawn"
        ]
        return max(due, key=lambda entry: entry.month, default=None)


def remember(
    known: Iterable[Entry], listed: Iterable[Entry], months_read: Collection[str], now: datetime
) -> tuple[Entry, ...]:
    """Lay today's pages, which cover `months_read`, over what was known."""
    entries = {(entry.release, entry.month): entry for entry in known}
    fresh = {(entry.release, entry.month): entry for entry in listed}
    for key, old in entries.items():
        if key in fresh:
            moved_from = old.due if fresh[key].due != old.due else old.moved_from
            fresh[key] = replace(fresh[key], moved_from=moved_from)
        elif old.listing == "listed" and old.due <= now:
            entries[key] = replace(old, listing="past")
        elif old.listing == "listed" and page_month(old.due) in months_read:
            entries[key] = replace(old, listing="withdrawn")
    return tuple(sorted((entries | fresh).values(), key=lambda e: (e.due, e.release.key)))


def page_month(moment: datetime) -> str:
    """Return the calendar page that a moment falls on, as YYYYMM."""
    return f"{moment.astimezone(SYDNEY):%Y%m}"


def local_time(moment: datetime) -> str:
    local = moment.astimezone(SYDNEY)
    return f"{local:%a} {local.day} {local:%b %Y, %H:%M %Z}"
