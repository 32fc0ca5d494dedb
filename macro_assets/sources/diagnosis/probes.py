"""Every source is downloaded as a run would download it, but briefly, and nothing is kept."""

import importlib
import re
import tempfile
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from pathlib import Path

from macro_assets.sources.calendar import pages
from macro_assets.sources.calendar.entries import Calendar, local_time, remember
from macro_assets.sources.catalog import RELEASES, Release
from macro_assets.sources.diagnosis.timeliness import is_overdue, month_due, newest_periods
from macro_assets.sources.live.abs_site import DIRECTORY, AbsSite
from macro_assets.sources.live.client import Client, connect
from macro_assets.sources.live.downloads import Download, last_periods, series_of
from macro_assets.sources.live.fetch import EVERYTHING, download_release
from macro_assets.sources.live.outages import DownloadResults, Outage
from macro_assets.sources.live.publishers import Failure, NotFoundError, PublisherError, publisher
from macro_assets.sources.live.rba_site import RbaSite
from macro_assets.sources.live.settings import LiveSettings

SECONDS_ALLOWED = 40
_SILENCE_ALLOWED = 10
CALENDAR = "ABS release calendar"

Connection = Callable[[], AbstractContextManager[Client]]


@dataclass(frozen=True)
class Finding:
    source: str
    route: str = ""
    newest: str = ""
    faults: tuple[PublisherError, ...] = ()
    """These went wrong on the way, and the first is the cause of the rest."""
    has_failed: bool = False
    is_overdue: bool = False
    is_partial: bool = False
    """Only optional series are lacking."""
    by_hand: tuple[str, ...] = ()
    """A person can download what is lacking from these addresses."""

    @property
    def result(self) -> str:
        if self.has_failed:
            return f"FAILED: {self.faults[0].kind}"
        if self.is_overdue:
            return f"OVERDUE: {Failure.FROZEN}"
        if not self.faults:
            return "ok"
        return f"{'partial' if self.is_partial else 'fallback'}: {self.faults[0].kind}"


def examine(
    settings: LiveSettings, now: datetime, releases: Sequence[Release] = EVERYTHING
) -> list[Finding]:
    """Return a finding for the calendar and for each release. Publishers are asked side by side."""
    silence = min(settings.timeout_seconds, _SILENCE_ALLOWED)
    impatient = settings.model_copy(update={"retries": 0, "timeout_seconds": silence})
    with suppress(ImportError):  # threads that import it at once can each see half of it
        importlib.import_module("readabs")
    by_publisher: dict[str, list[Release]] = {}
    for release in releases:
        by_publisher.setdefault(release.publisher, []).append(release)
    with tempfile.TemporaryDirectory() as cache, ThreadPoolExecutor(len(by_publisher) + 1) as pool:
        connection = partial(connect, impatient, Path(cache), SECONDS_ALLOWED)
        reading = pool.submit(_read_calendar, connection, now)
        downloads = [pool.submit(_download, connection, its, now) for its in by_publisher.values()]
        calendar, first = reading.result()
        results = {release: found for each in downloads for release, found in each.result().items()}
    return [first, *(_judge(each, results[each], calendar, settings, now) for each in results)]


def _read_calendar(connection: Connection, now: datetime) -> tuple[Calendar, Finding]:
    try:
        with connection() as client:
            months = pages.read_pages(client, now)
    except PublisherError as error:
        return Calendar(), Finding(CALENDAR, faults=(error,), has_failed=True)
    entries = remember((), (entry for each in months.values() for entry in each), (), now)
    route = f"{len(months)} pages; next release {local_time(entries[0].due)}"
    return Calendar(entries), Finding(CALENDAR, route, f"{entries[-1].due:%Y-%m}")


def _download(
    connection: Connection, releases: Sequence[Release], now: datetime
) -> dict[Release, DownloadResults]:
    with connection() as client:
        abs_site, rba_site = AbsSite(client, []), RbaSite(client, [])
        return {each: _download_one(abs_site, rba_site, each, now) for each in releases}


def _download_one(
    abs_site: AbsSite, rba_site: RbaSite, release: Release, now: datetime
) -> DownloadResults:
    try:
        if release.publisher == "RBA" and release in RELEASES:
            # A run learns this month from the ABS, for which this thread does not wait.
            return rba_site.tables(release, month_due(release, Calendar(), now))
        return download_release(abs_site, rba_site, release)
    except Exception as error:  # a fault of ours must not hide the other findings
        source = publisher(release.publisher, abs_site.client.settings)
        fault = PublisherError(source, f"its reply could not be handled ({error!r})")
        return DownloadResults([], [Outage(release, fault, ())])


def _judge(
    release: Release,
    results: DownloadResults,
    calendar: Calendar,
    settings: LiveSettings,
    now: datetime,
) -> Finding:
    source, held = publisher(release.publisher, settings), last_periods(results.tables)
    absent = [s for s in series_of(release) if not {s.series_id, s.stand_in} & held.keys()]
    needed = [spec for spec in absent if spec.required or not held]
    # With G1 in its place, an outage of the CPI has cost nothing.
    has_stand_in = any(spec.stand_in in held for spec in series_of(release))
    unmet = [each for each in results.outages if each.addresses and not has_stand_in]
    faults = [*(each.error for each in results.outages), *results.detours]
    by_hand = [address for each in unmet for address in each.addresses]
    if absent and not unmet:
        ids = ", ".join(spec.series_id for spec in absent)
        faults.append(NotFoundError(source, f"no table that came holds {ids}"))
        where = source.base + (DIRECTORY if release.publisher == "ABS" else "")
        by_hand.append(f"the table with {ids}, from {where}")
    newest, due = newest_periods(release, results.tables), month_due(release, calendar, now)
    late = [each.period for each in newest if is_overdue(each, due)]
    if late:
        problem = f"its data end in {late[0]}, but a later period should be out by now"
        faults.append(PublisherError(source, problem, Failure.FROZEN))
    return Finding(
        f"{release.publisher} {release.number or release.title}",
        ", ".join(dict.fromkeys(map(_route, results.tables))),
        ", ".join(str(each.period) for each in newest),
        tuple({each.cause: each for each in faults}.values()),
        has_failed=bool(unmet or needed or not results.tables),
        is_overdue=bool(late),
        is_partial=bool(absent),
        by_hand=tuple(by_hand),
    )


def _route(table: Download) -> str:
    if table.file.name.startswith("abs-data-api"):
        return "Data API"
    return re.sub(r"^(\d+)_\w+", r"\1", table.file.name)  # 5206001_Key_Aggregates.xlsx
