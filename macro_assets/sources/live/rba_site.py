"""The RBA's site gives today's tables, the historical ones before them, and its forecasts."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, partial

import pandas as pd

from macro_assets.common.errors import InputError
from macro_assets.sources.catalog import (
    BONDS,
    EXCHANGE_RATES,
    MONEY_MARKET,
    RBA_CPI,
    SURVEYS,
    Release,
)
from macro_assets.sources.files import SourceFile
from macro_assets.sources.live import discovery
from macro_assets.sources.live.client import BadReplyError, Client
from macro_assets.sources.live.downloads import Download, download, unreadable
from macro_assets.sources.live.outages import DownloadResults, Outage
from macro_assets.sources.live.publishers import (
    Failure,
    NotFoundError,
    Publisher,
    PublisherError,
    publisher,
)
from macro_assets.sources.readers.results import OutsideKind
from macro_assets.sources.source_contents import read_our_series

TABLES = "/statistics/tables/"
HISTORICAL_INDEX = "/statistics/historical-data.html"
FORECASTS_PAGE = "/statistics/historical-forecasts.html"
_FORECAST_FILES = {
    "/statistics/xls/forecast-date-by-event-date.xls": "past forecasts",
    "/statistics/xls/smp-forecast-archive.xlsx": "latest forecasts",
}
RBA_FORECASTS = Release("rba_forecasts", "RBA", "", "Historical Forecasts")
DECISIONS = Release("cash_rate_decisions", "RBA", "A2", "Changes in Monetary Policy")
DAILY_RATES = Release("daily_cash_rate", "RBA", "F1", "Daily Interest Rates: Money Market")
FORWARD_RATES = Release("forward_rates", "RBA", "F17", "Zero-coupon Forward Rates")
ECONOMISTS = Release("market_economists", "RBA", "J1", "Market Economists' Forecasts")
_SURVEYED = (
    "cash-rate",
    "underlying-inflation",
    "unemployment-rate",
    "gdp-growth",
    "star-variables",
    "headline-inflation",
    "wpi-growth",
)
OUTSIDE_TABLES: dict[Release, tuple[OutsideKind, tuple[str, ...], str]] = {
    DECISIONS: ("decisions", ("a2-data",), "a02hist"),
    DAILY_RATES: ("decisions", ("f1-data",), "f01d"),
    FORWARD_RATES: ("curves", ("f17-forward-rates",), "f17hist"),
    ECONOMISTS: ("forecasts", tuple(f"j1-{name}" for name in _SURVEYED), "j01hist"),
}
"""These tables hold no catalogue series. Each has a kind of rows, CSV files and one workbook."""


@dataclass(frozen=True)
class _Table:
    paths: tuple[str, ...]
    """These are its usual addresses. Some networks are refused the CSV files alone."""
    label: str
    """This is readabs's name for its link on an index page; `Z:` marks the historical page."""


_CURRENT = {
    MONEY_MARKET: _Table(("csv/f1.1-data.csv", "xls/f01hist.xlsx"), "F1.1"),
    BONDS: _Table(("csv/f2.1-data.csv", "xls/f02hist.xlsx"), "F2.1"),  # the RBA's F2 is daily
    EXCHANGE_RATES: _Table(("xls-hist/f11hist.xls", "csv/f11-data.csv"), "Z:F11.1-Monthly"),
    SURVEYS: _Table(("csv/g3-data.csv", "xls/g03hist.xlsx"), "G3"),
    RBA_CPI: _Table(("csv/g1-data.csv", "xls/g01hist.xlsx"), "G1"),
}
_HISTORICAL = {
    BONDS: _Table(("xls-hist/f02histhist.xls",), "Z:F2-Monthly-2013"),
    EXCHANGE_RATES: _Table(("xls-hist/f11hist-1969-2009.xls",), "Z:F11.1-Monthly-2009"),
}
# No page links this frozen copy, whose break-even rate starts in 1986.
_OLD_SURVEYS = "xls/g03hist.xls"
_WITHOUT_OLD_SURVEYS = "Breakeven inflation before 2015 rests on F2 alone."
_WITHOUT_HISTORY = {BONDS: "Bond yields before 2013 are left out."}


@dataclass(frozen=True)
class RbaSite:
    """An instance lives for one fetch, so that no page that it remembers can go stale."""

    client: Client
    notices: list[str]
    _indexes: dict[bool, dict[str, str]] = field(default_factory=dict)

    @cached_property
    def source(self) -> Publisher:
        return publisher("RBA", self.client.settings)

    def tables(self, release: Release, due: pd.Period | None = None) -> DownloadResults:
        """Download a release's current table, and then its historical ones.

        A table that lacks the month `due` may be a frozen copy, so its other addresses are tried.
        """
        results = DownloadResults()
        number = release.number
        current = _CURRENT.get(release, _Table((f"csv/{number.lower()}-data.csv",), number))
        self._add(results, release, current)
        if due and results.tables:
            self._replace_if_frozen(results, release, current, due)
        if release in _HISTORICAL:
            self._add(results, release, _HISTORICAL[release], _WITHOUT_HISTORY.get(release, ""))
        if release == SURVEYS and results.tables:
            self._add_old_surveys(results)
        return results

    def forecasts(self) -> DownloadResults:
        """Download the rounds since 1990, which run a year late, and the archive of recent ones."""
        results = DownloadResults()
        for path, what in _FORECAST_FILES.items():
            try:
                addresses = self._forecast_addresses(path)
                results.tables.append(_first(addresses, self._getter("forecasts"), results))
            except PublisherError as error:
                consequence = f"No model needs the RBA's {what}, so they are left out."
                usual = self.source.base + path
                results.outages.append(Outage(RBA_FORECASTS, error, (usual,), consequence))
        return results

    def outside(self, release: Release) -> DownloadResults:
        """Download a table's CSV files or, if one of them fails, the workbook with them all."""
        results, (kind, names, workbook) = DownloadResults(), OUTSIDE_TABLES[release]
        get = self._getter(kind)
        try:
            for name in names:
                results.tables.append(get(f"{self.source.base}{TABLES}csv/{name}.csv"))
        except PublisherError as error:
            table = _Table((f"xls/{workbook}.xlsx",), release.number)
            with suppress(PublisherError):
                return DownloadResults([_first(self._addresses(table), get, results)], [], [error])
            lost = "the rest of it" if results.tables else "it"
            consequence = f"No model needs RBA table {release.number}, so {lost} is left out."
            usual = self.source.base + TABLES + table.paths[0]
            results.outages.append(Outage(release, error, (usual,), consequence))
        return results

    def _getter(self, kind: OutsideKind) -> Callable[[str], Download]:
        return partial(self.client.get, self.source, parse=partial(_holding, kind))

    def _forecast_addresses(self, path: str) -> Iterator[str]:
        yield self.source.base + path
        link = partial(discovery.link_named, self.source, discovery.file_stem(path))
        yield self.client.get(self.source, self.source.base + FORECASTS_PAGE, link)

    def _add(
        self, results: DownloadResults, release: Release, table: _Table, consequence: str = ""
    ) -> None:
        get = partial(download, self.client, self.source, release=release)
        try:
            results.tables.append(_first(self._addresses(table), get, results))
        except PublisherError as error:
            usual = self.source.base + TABLES + table.paths[0]
            results.outages.append(Outage(release, error, (usual,), consequence))

    def _replace_if_frozen(
        self, results: DownloadResults, release: Release, table: _Table, due: pd.Period
    ) -> None:
        first = results.tables[0]
        if (end := max(first.ends.values())) >= (due + 1).asfreq(end.freq) - 1:
            return

        def get_if_later(url: str) -> Download:
            is_other = url != first.file.origin
            other = download(self.client, self.source, url, release) if is_other else first
            if max(other.ends.values()) <= end:
                raise PublisherError(self.source, f"{url} ends in {end}", Failure.FROZEN)
            return other

        with suppress(PublisherError):
            later = results.tables[0] = _first(self._addresses(table), get_if_later, results)
            self.notices.append(
                f"RBA: {first.file.origin} ends in {end}, so {later.file.name} is used instead."
            )

    def _add_old_surveys(self, results: DownloadResults) -> None:
        url = self.source.base + TABLES + _OLD_SURVEYS
        try:
            results.tables.append(download(self.client, self.source, url, SURVEYS))
        except NotFoundError as error:
            self.notices.append(f"{error.cause}. {_WITHOUT_OLD_SURVEYS}")
        except PublisherError as error:
            # As an outage it lets a kept copy serve, so that a passing fault moves no estimate.
            results.outages.append(Outage(SURVEYS, error, (), _WITHOUT_OLD_SURVEYS))

    def _addresses(self, table: _Table) -> Iterator[str]:
        yield from (self.source.base + TABLES + path for path in table.paths)
        url = self._index(historical=table.label.startswith("Z:")).get(table.label)
        if url and "/xls/" in url and url.lower().endswith(".xls"):
            yield url + "x"  # the .xls beside a table's .xlsx is a frozen copy that still answers
        elif url:
            yield url

    def _index(self, historical: bool) -> dict[str, str]:
        if historical not in self._indexes:
            self._indexes[historical] = {}  # a page that fails is not asked for again
            url = self.source.base + (HISTORICAL_INDEX if historical else TABLES)
            parse = partial(discovery.rba_workbooks, self.source, historical=historical)
            self._indexes[historical] = self.client.get(self.source, url, parse)
        return self._indexes[historical]


def _first(
    addresses: Iterable[str], get: Callable[[str], Download], results: DownloadResults
) -> Download:
    """Download from the first address that serves, or raise the error of the usual one."""
    errors: dict[str, PublisherError] = {}
    with suppress(PublisherError):  # from the page that was to give a further address
        for url in addresses:
            try:
                if url not in errors:
                    table = get(url)
                    results.detours += errors.values()
                    return table
            except PublisherError as error:
                errors[url] = error
    raise next(iter(errors.values()))


def _holding(kind: OutsideKind, file: SourceFile) -> Download:
    try:
        tables = read_our_series(file).outside
    except InputError as error:
        raise unreadable(error) from error
    if not any(table.kind == kind for table in tables):
        raise BadReplyError(f"holds no {kind}", Failure.MOVED)
    return Download(file, {})
