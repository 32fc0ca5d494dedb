"""An ABS release's tables are gathered one by one, starting with those of the usual names."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import pandas as pd

from macro_assets.sources.catalog import Release, SeriesSpec
from macro_assets.sources.live.client import Client
from macro_assets.sources.live.discovery import ReleasePage, file_stem
from macro_assets.sources.live.downloads import Download, download, last_periods, series_of
from macro_assets.sources.live.publishers import NotFoundError, Publisher, PublisherError

# A table's former name, and the last issue in which that name meant this table.
_FORMER_NAMES = {
    "6401017": ("640101", "2025-09"),
    "64010Appendix1a": ("640106", "2025-09"),
    "62020001": ("6202001", "2026-12"),
    "62020017": ("6202019", "2026-12"),
}


@dataclass
class ReleaseTables:
    """This holds one release's tables so far, and the failures on the way by what was asked for."""

    client: Client
    source: Publisher
    release: Release
    page: ReleasePage | None = None
    found: list[Download] = field(default_factory=list)
    failures: dict[str, PublisherError] = field(default_factory=dict)
    detours: list[PublisherError] = field(default_factory=list)

    @property
    def lacking(self) -> list[SeriesSpec]:
        held = last_periods(self.found)
        return [spec for spec in series_of(self.release) if spec.series_id not in held]

    @property
    def tried(self) -> set[str]:
        return {*self.failures, *(each.file.origin for each in self.found)}

    @property
    def may_have_moved(self) -> bool:
        """Return whether series are lacking for a reason other than an outage."""
        errors = self.failures.values()
        return bool(self.lacking) and all(isinstance(each, NotFoundError) for each in errors)

    def open(self, url: str) -> Download | None:
        try:
            return download(self.client, self.source, url, self.release, may_be_other=True)
        except PublisherError as error:
            self.failures[url] = error
            return None

    def add_by_name(self, page: ReleasePage) -> None:
        """Open the tables that have the usual names, and keep those that hold the series IDs."""
        self.page, wanted = page, self.lacking
        for table in dict.fromkeys(spec.table for spec in wanted):
            ids = {spec.series_id for spec in wanted if spec.table == table}
            for url in links_named(page, table.name):
                candidate = self.open(url)
                if candidate and ids & candidate.ends.keys():
                    self.found.append(candidate)
                    break


def links_named(page: ReleasePage, name: str) -> Iterator[str]:
    names = [name]
    if name in _FORMER_NAMES and page.month <= pd.Period(_FORMER_NAMES[name][1], "M"):
        names.append(_FORMER_NAMES[name][0])
    for candidate in names:
        # 5206001 is linked as 5206001_Key_Aggregates.xlsx.
        yield from (
            url for url in page.workbooks if file_stem(url).partition("_")[0] == candidate.lower()
        )
