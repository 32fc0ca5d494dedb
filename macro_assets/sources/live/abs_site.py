"""The tables of one ABS release: from the directory, to the issue's page, to its workbooks."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property, partial

import pandas as pd

from macro_assets.sources.catalog import CPI, NATIONAL_ACCOUNTS, Release, SeriesSpec
from macro_assets.sources.live import discovery
from macro_assets.sources.live.client import Client
from macro_assets.sources.live.discovery import ReleasePage, file_stem
from macro_assets.sources.live.downloads import Download, download, series_of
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


@dataclass(frozen=True)
class AbsSite:
    """Lives for one fetch, so that nothing it remembers can go stale."""

    client: Client
    notices: list[str]
    _latest: dict[Release, ReleasePage] = field(default_factory=dict)

    @cached_property
    def source(self) -> Publisher:
        return publisher("ABS", self.client.settings)

    @cached_property
    def _topics(self) -> dict[str, str]:
        parse = partial(discovery.abs_topics, self.source)
        return self.client.get(self.source, self.source.base + DIRECTORY, parse)

    @property
    def has_answered(self) -> bool:
        """Whether the directory has been read; without it no release can be found."""
        return "_topics" in vars(self)

    def latest(self, release: Release) -> ReleasePage:
        if release not in self._latest:
            self._latest[release] = self._page(release, "latest-release")
        return self._latest[release]

    def newest_vintage(self) -> pd.Period:
        return self.latest(NATIONAL_ACCOUNTS).month.asfreq("Q")

    def tables(self, release: Release, older_vintage: pd.Period | None = None) -> list[Download]:
        """The latest issue's tables, or those of the issue that goes with an older vintage."""
        page = self._issue(release, older_vintage)
        found = self._by_name(page, series_of(release))
        if release == CPI and page.month.month % 3 and _lacking(release, found):
            quarter_end = self._past(release, page.month - page.month.month % 3)
            if quarter_end is not None:
                page = quarter_end
                found += self._by_name(page, _lacking(release, found))
        # G1 stands in for the CPI, which is cheaper than opening all its workbooks.
        if release != CPI:
            found += self._by_search(page, release, found)
        if lacking := _lacking(release, found):
            names = ", ".join(spec.series_id for spec in lacking)
            self.notices.append(f"ABS: no table at {page.url} holds {names}.")
        return found

    def _issue(self, release: Release, vintage: pd.Period | None) -> ReleasePage:
        latest = self.latest(release)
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
        if release.number not in self._topics:
            problem = f"its time series directory does not list {release.number} ({release.title})"
            raise PublisherError(self.source, problem)
        url = f"{self._topics[release.number]}/{slug}"
        return self.client.get(self.source, url, partial(discovery.abs_release, self.source))

    def _by_name(self, page: ReleasePage, wanted: list[SeriesSpec]) -> list[Download]:
        """A name only says where to look first: the series IDs inside decide."""
        found = []
        for table in dict.fromkeys(spec.table for spec in wanted):
            ids = {spec.series_id for spec in wanted if spec.table == table}
            for url in _links_named(page, table.name):
                candidate = download(
                    self.client, self.source, url, table.release, may_be_other=True
                )
                if ids & candidate.ends.keys():
                    found.append(candidate)
                    break
        return found

    def _by_search(
        self, page: ReleasePage, release: Release, so_far: list[Download]
    ) -> list[Download]:
        """Follow a required series into a table whose name we do not know."""
        found: list[Download] = []
        opened = {known.file.origin for known in so_far}
        prefix = release.number.partition(".")[0]
        others = [u for u in page.workbooks if u not in opened and file_stem(u).startswith(prefix)]
        for url in others[: self.client.settings.search_limit]:
            ids = {spec.series_id for spec in _lacking(release, so_far + found) if spec.required}
            if not ids:
                break
            candidate = download(self.client, self.source, url, release, may_be_other=True)
            if moved := sorted(ids & candidate.ends.keys()):
                found.append(candidate)
                self.notices.append(f"ABS: {', '.join(moved)} moved to {candidate.file.name}.")
        return found


def _links_named(page: ReleasePage, name: str) -> Iterator[str]:
    names = [name]
    if name in _FORMER_NAMES and page.month <= pd.Period(_FORMER_NAMES[name][1], "M"):
        names.append(_FORMER_NAMES[name][0])
    for candidate in names:
        # 5206001 is linked as 5206001_Key_Aggregates.xlsx.
        yield from (
            url for url in page.workbooks if file_stem(url).partition("_")[0] == candidate.lower()
        )


def _lacking(release: Release, found: list[Download]) -> list[SeriesSpec]:
    held = {series_id for table in found for series_id in table.ends}
    return [spec for spec in series_of(release) if spec.series_id not in held]
