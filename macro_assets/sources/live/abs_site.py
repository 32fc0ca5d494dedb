"""An ABS table is found by way of the directory, the issue's page and its linked workbooks."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, partial

import pandas as pd

from macro_assets.sources.catalog import BY_NAME, CPI, NATIONAL_ACCOUNTS, Release, SeriesSpec
from macro_assets.sources.live import discovery
from macro_assets.sources.live.abs_api import IN_API, api_series
from macro_assets.sources.live.client import Client
from macro_assets.sources.live.discovery import ReleasePage, file_stem
from macro_assets.sources.live.downloads import Download, download, last_periods, series_of
from macro_assets.sources.live.outages import DownloadResults, Outage
from macro_assets.sources.live.publishers import NotFoundError, Publisher, PublisherError, publisher
from macro_assets.sources.live.reference_periods import month_for, slugs

DIRECTORY = "/about/data-services/help/abs-time-series-directory"

# A table's former name, and the last issue in which that name meant this table.
_FORMER_NAMES = {
    "6401017": ("640101", "2025-09"),
    "64010Appendix1a": ("640106", "2025-09"),
    "62020001": ("6202001", "2026-12"),
    "62020017": ("6202019", "2026-12"),
}


@dataclass
class _Progress:
    """This holds one release's tables so far, and the failures on the way by what was asked for."""

    release: Release
    page: ReleasePage | None = None
    found: list[Download] = field(default_factory=list)
    failures: dict[str, PublisherError] = field(default_factory=dict)

    @property
    def lacking(self) -> list[SeriesSpec]:
        held = last_periods(self.found)
        return [spec for spec in series_of(self.release) if spec.series_id not in held]


@dataclass(frozen=True)
class AbsSite:
    """An instance lives for one fetch, so that no page that it remembers can go stale."""

    client: Client
    notices: list[str]
    _latest: dict[Release, ReleasePage | PublisherError] = field(default_factory=dict)

    @cached_property
    def source(self) -> Publisher:
        return publisher("ABS", self.client.settings)

    @cached_property
    def _topics(self) -> dict[str, str] | PublisherError:
        parse = partial(discovery.abs_topics, self.source)
        try:
            return self.client.get(self.source, self.source.base + DIRECTORY, parse)
        except PublisherError as error:
            return error

    @property
    def has_answered(self) -> bool:
        """Return whether the directory could be read; without it no release can be found."""
        return isinstance(self._topics, dict)

    @cached_property
    def newest_vintage(self) -> pd.Period | None:
        """Return the newest quarter of GDP, by its release page or else the Data API."""
        with suppress(PublisherError):
            return self._latest_page(NATIONAL_ACCOUNTS).month.asfreq("Q")
        with suppress(PublisherError):
            return max(api_series(self.client, BY_NAME["gdp_volume"].series_id).ends.values())
        return None

    def tables(self, release: Release, older_vintage: pd.Period | None = None) -> DownloadResults:
        """Download the latest issue's tables, or those of the issue for an older vintage."""
        progress = _Progress(release)
        try:
            self._from_workbooks(progress, older_vintage)
        except PublisherError as error:
            progress.failures["page"] = error
        if release == CPI or (release == NATIONAL_ACCOUNTS and progress.page and not older_vintage):
            self._from_api(progress)
        lacking, failures = progress.lacking, list(progress.failures.values())
        needs_all = not any(spec.required for spec in series_of(release))
        if failures and any(spec.required or needs_all for spec in lacking):
            return DownloadResults(
                progress.found, [Outage(release, failures[0], self._addresses(progress))]
            )
        self.notices.extend(dict.fromkeys(f"{error.cause}." for error in failures))
        if lacking and progress.page:
            names = ", ".join(spec.series_id for spec in lacking)
            self.notices.append(f"ABS: no table at {progress.page.url} holds {names}.")
        return DownloadResults(progress.found)

    def _from_workbooks(self, progress: _Progress, older_vintage: pd.Period | None) -> None:
        release = progress.release
        page = progress.page = self._issue(release, older_vintage)
        self._by_name(page, progress)
        lacks_quarterly = any(spec.frequency == "quarterly" for spec in progress.lacking)
        if release == CPI and page.month.month % 3 and lacks_quarterly:
            if quarter_end := self._past(release, page.month - page.month.month % 3):
                progress.page = quarter_end
                self._by_name(quarter_end, progress)
        # The CPI's other routes are cheaper than opening all its workbooks.
        elif release != CPI and all(
            isinstance(error, NotFoundError) for error in progress.failures.values()
        ):
            self._by_search(page, progress)

    def _from_api(self, progress: _Progress) -> None:
        """Ask the Data API for series that the workbooks lack, or that end before their issue."""
        issue = progress.page and (progress.page.month + 1).asfreq("Q") - 1
        ends, served = last_periods(progress.found), []
        for spec in series_of(progress.release):
            if spec.series_id not in IN_API:
                continue
            end = ends.get(spec.series_id)
            # Workbooks that are behind their page mean that new GDP is still on its way.
            is_behind = end and issue and end < issue and progress.release == CPI
            if end and not is_behind:
                continue
            try:
                reply = api_series(self.client, spec.series_id)
            except PublisherError as error:
                progress.failures[spec.series_id] = error
                continue
            last = reply.ends[spec.series_id]
            # GDP from another issue would be in other prices than the tables beside it.
            fits = progress.release == CPI or last == issue
            if fits and (end is None or last > end):
                progress.found.append(reply)
                served.append(spec.series_id)
        if served:
            self.notices.append(f"ABS: the Data API stands in for {', '.join(served)}.")

    def _addresses(self, progress: _Progress) -> tuple[str, ...]:
        page, release = progress.page, progress.release
        where = page.url if page else self.source.base + DIRECTORY
        if page is None and isinstance(self._topics, dict):
            where = self._topics.get(release.number, where)
        links = {
            spec.table.name: next(_links_named(page, spec.table.name), None) if page else None
            for spec in progress.lacking
        }
        unlinked = ", ".join(name for name, link in links.items() if link is None)
        described = [f"{unlinked} of {release.number}, from {where}"] if unlinked else []
        return (*filter(None, links.values()), *described)

    def _latest_page(self, release: Release) -> ReleasePage:
        if release not in self._latest:
            try:
                self._latest[release] = self._page(release, "latest-release")
            except PublisherError as error:
                self._latest[release] = error
        if isinstance(page := self._latest[release], PublisherError):
            raise page
        return page

    def _issue(self, release: Release, vintage: pd.Period | None) -> ReleasePage:
        latest = self._latest_page(release)
        if vintage is None or latest.month <= (month := month_for(release, vintage)):
            return latest
        if page := self._past(release, month):
            return page
        absent = f"it has no page for the {month} issue of {release.title}"
        if release == NATIONAL_ACCOUNTS:
            raise NotFoundError(self.source, absent)
        self.notices.append(f"ABS: {absent}, so the latest issue is cut at {vintage} instead.")
        return latest

    def _past(self, release: Release, month: pd.Period) -> ReleasePage | None:
        for slug in slugs(release, month):
            try:
                page = self._page(release, slug)
            except NotFoundError:
                continue
            # An unknown slug may be redirected to the latest issue.
            if page.month == month:
                return page
        return None

    def _page(self, release: Release, slug: str) -> ReleasePage:
        if isinstance(self._topics, PublisherError):
            raise self._topics
        if release.number not in self._topics:
            problem = f"its time series directory does not list {release.number} ({release.title})"
            raise PublisherError(self.source, problem)
        url = f"{self._topics[release.number]}/{slug}"
        return self.client.get(self.source, url, partial(discovery.abs_release, self.source))

    def _open(self, url: str, progress: _Progress) -> Download | None:
        try:
            return download(self.client, self.source, url, progress.release, may_be_other=True)
        except PublisherError as error:
            progress.failures[url] = error
            return None

    def _by_name(self, page: ReleasePage, progress: _Progress) -> None:
        """Open the tables that have the usual names, and keep those that hold the series IDs."""
        wanted = progress.lacking
        for table in dict.fromkeys(spec.table for spec in wanted):
            ids = {spec.series_id for spec in wanted if spec.table == table}
            for url in _links_named(page, table.name):
                candidate = self._open(url, progress)
                if candidate and ids & candidate.ends.keys():
                    progress.found.append(candidate)
                    break

    def _by_search(self, page: ReleasePage, progress: _Progress) -> None:
        """Follow a required series into a table whose name we do not know."""
        opened = {*progress.failures, *(known.file.origin for known in progress.found)}
        prefix = progress.release.number.partition(".")[0]
        others = [u for u in page.workbooks if u not in opened and file_stem(u).startswith(prefix)]
        for url in others[: self.client.settings.search_limit]:
            ids = {spec.series_id for spec in progress.lacking if spec.required}
            if not ids:
                break
            candidate = self._open(url, progress)
            if candidate and (moved := sorted(ids & candidate.ends.keys())):
                progress.found.append(candidate)
                self.notices.append(f"ABS: {', '.join(moved)} moved to {candidate.file.name}.")


def _links_named(page: ReleasePage, name: str) -> Iterator[str]:
    names = [name]
    if name in _FORMER_NAMES and page.month <= pd.Period(_FORMER_NAMES[name][1], "M"):
        names.append(_FORMER_NAMES[name][0])
    for candidate in names:
        # 5206001 is linked as 5206001_Key_Aggregates.xlsx.
        yield from (
            url for url in page.workbooks if file_stem(url).partition("_")[0] == candidate.lower()
        )
