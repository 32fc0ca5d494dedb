"""The ABS's workbooks are read when a release is due, since only they prove that it has come."""

import time
from collections.abc import Mapping
from datetime import datetime, timedelta

from macro_assets.sources.calendar import coverage
from macro_assets.sources.calendar.entries import Calendar, Sighting
from macro_assets.sources.catalog import NATIONAL_ACCOUNTS, Release
from macro_assets.sources.live.abs_site import AbsSite
from macro_assets.sources.live.client import Client
from macro_assets.sources.live.downloads import last_periods
from macro_assets.sources.live.publishers import PublisherError

_DAILY = timedelta(days=1)
_SECONDS_FOR_ONE_LOOK = 20

Sightings = Mapping[Release, Sighting]


def worth_a_look(
    calendar: Calendar, sightings: Sightings, now: datetime, retry: timedelta
) -> list[Release]:
    """Return the releases to check now: those due or awaited, and each of the rest once a day."""
    reach = {release: sighting.reach for release, sighting in sightings.items()}
    gdp = reach.get(NATIONAL_ACCOUNTS)
    waiting = coverage.awaited(coverage.last_whole_quarter(gdp), reach) if gdp else {}

    def is_time(release: Release, last: Sighting) -> bool:
        if last.not_before and now < last.not_before:
            return False
        entry = calendar.due_by(release, now)
        seen = min(last.reach, last.months) if last.reach and last.months else last.reach
        is_owed = entry is not None and not coverage.reaches(seen, entry.month)
        if entry and is_owed and last.looked_at < entry.due:
            return True
        is_pressing = is_owed or release in waiting or bool(last.problem)
        # abs(): a clock that was once set far ahead must not stop the looking.
        return abs(now - last.looked_at) >= (min(retry, _DAILY) if is_pressing else _DAILY)

    due = [r for r in coverage.ABS_RELEASES if r not in sightings or is_time(r, sightings[r])]
    # Longest unseen first, so that one slow release cannot starve the others of time.
    return sorted(due, key=lambda r: sightings[r].looked_at.timestamp() if r in sightings else 0)


def look(
    releases: list[Release], sightings: Sightings, client: Client, now: datetime
) -> dict[Release, Sighting]:
    """Return the sightings, renewed for as many of `releases` as the client has time for."""
    renewed, site = dict(sightings), AbsSite(client, [])

    def note_failure(release: Release, error: PublisherError) -> None:
        before = sightings.get(release, Sighting(None, now))
        pause = now + timedelta(seconds=min(error.retry_after, _DAILY.total_seconds()))
        not_before = pause if error.retry_after else None
        renewed[release] = Sighting(before.reach, now, error.cause, not_before, before.months)

    for number, release in enumerate(releases):
        if number and client.deadline - time.monotonic() < _SECONDS_FOR_ONE_LOOK:
            break
        results = site.tables(release)
        ends = last_periods(results.tables)
        reach = coverage.reach_of(release, ends)
        if results.outages:
            error = results.outages[0].error
            if error.retry_after or not site.has_answered:
                for remaining in releases[number:]:
                    note_failure(remaining, error)
                break
            note_failure(release, error)
        else:
            problem = site.notices[-1].rstrip(".") if reach is None else ""
            renewed[release] = Sighting(
                reach, now, problem, None, coverage.months_of(release, ends)
            )
    return renewed
