"""An ABS table is found by way of the directory, the issue's page and its linked workbooks."""

from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, partial

import pandas as pd

from macro_assets.sources.catalog import (
    BY_ID,
    BY_NAME,
    CPI,
    NATIONAL_ACCOUNTS,
    Release,
)
from macro_assets.sources.data_api import API_SERIES
from macro_assets.sources.live import discovery
from macro_assets.sources.live.abs_search import follow_moved_series
from macro_assets.sources.live.abs_tables import ReleaseTables, links_named
from macro_assets.sources.live.client import Client
from macro_assets.sources.live.discovery import ReleasePage
from macro_assets.sources.live.downloads import Download, download, last_periods, series_of
from macro_assets.sources.live.outages import DownloadResults, Outage
from macro_assets.sources.live.publishers import (
    DATA_API,
    Failure,
    NotFoundError,
    Publisher,
    PublisherError,
    publisher,
)
from macro_assets.sources.live.reference_periods import month_for, slugs

IN_API = {each.series_id: each for each in API_SERIES}


def api_series(client: Client, series_id: str) -> Download:
    source, series = publisher(DATA_API, client.settings), IN_API[series_id]
    # With no version named, the API answers from the dataflow's newest.
    url = f"{source.base}/rest/data/ABS,{series.dataflow}/{series.key}?format=csv"
    name = f"abs-data-api-{series.dataflow}-{series.key}.csv"
    return download(client, source, url, BY_ID[series_id].table.release, name=name, only=series_id)


DIRECTORY = "/about/data-services/help/abs-time-series-directory"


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
            return self.latest_page(NATIONAL_ACCOUNTS).month.asfreq("Q")
        with suppress(PublisherError):
            return max(api_series(self.client, BY_NAME["gdp_volume"].series_id).ends.values())
        return None

    @property
    def newest_month(self) -> pd.Period | None:
        """Return the newest month for which any release page read so far has data."""
        pages = (page for page in self._latest.values() if isinstance(page, ReleasePage))
        return max((page.month for page in pages), default=None)

    def tables(self, release: Release, older_vintage: pd.Period | None = None) -> DownloadResults:
        """Download the latest issue's tables, or those of the issue for an older vintage."""
        progress = ReleaseTables(self.client, self.source, release)
        try:
            self._from_workbooks(progress, older_vintage)
        except PublisherError as error:
            progress.failures["page"] = error
        follow_moved_series(progress, is_latest_issue=not older_vintage)
        self.notices.extend(f"{each.cause}." for each in progress.detours)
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
        return DownloadResults(progress.found, [], [*failures, *progress.detours])

    def _from_workbooks(self, progress: ReleaseTables, older_vintage: pd.Period | None) -> None:
        page = self._issue(progress.release, older_vintage)
        progress.add_by_name(page)
        lacks_quarterly = any(spec.frequency == "quarterly" for spec in progress.lacking)
        is_mid_quarter_cpi = progress.release == CPI and page.month.month % 3
        if is_mid_quarter_cpi and lacks_quarterly:
            quarter_end = self._past(CPI, page.month - page.month.month % 3)
            if quarter_end:
                progress.add_by_name(quarter_end)

    def _from_api(self, progress: ReleaseTables) -> None:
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
                progress.detours.append(self._workbook_fault(spec.series_id, end))
        if served:
            self.notices.append(f"ABS: the Data API stands in for {', '.join(served)}.")

    def _workbook_fault(self, series_id: str, end: pd.Period | None) -> PublisherError:
        if end is None:
            return NotFoundError(self.source, f"no workbook holds {series_id}")
        return PublisherError(self.source, f"{series_id} ends in {end}", Failure.FROZEN)

    def _addresses(self, progress: ReleaseTables) -> tuple[str, ...]:
        page, release = progress.page, progress.release
        where = page.url if page else self.source.base + DIRECTORY
        if page is None and isinstance(self._topics, dict):
            where = self._topics.get(release.number, where)
        links = {
            spec.table.name: next(links_named(page, spec.table.name), None) if page else None
            for spec in progress.lacking
        }
        unlinked = ", ".join(name for name, link in links.items() if link is None)
        described = [f"{unlinked} of {release.number}, from {where}"] if unlinked else []
        return (*filter(None, links.values()), *described)

    def latest_page(self, release: Release) -> ReleasePage:
        if release not in self._latest:
            try:
                self._latest[release] = self._page(release, "latest-release")
            except PublisherError as error:
                self._latest[release] = error
        if isinstance(page := self._latest[release], PublisherError):
            raise page
        return page

    def _issue(self, release: Release, vintage: pd.Period | None) -> ReleasePage:
        latest = self.latest_page(release)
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
            raise NotFoundError(self.source, problem)
        url = f"{self._topics[release.number]}/{slug}"
        return self.client.get(self.source, url, partial(discovery.abs_release, self.source))
