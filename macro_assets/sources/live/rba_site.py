"""The RBA's tables: today's, and the historical ones that extend them backwards."""

from dataclasses import dataclass
from functools import partial

from macro_assets.sources.catalog import (
    BONDS,
    EXCHANGE_RATES,
    MONEY_MARKET,
    RBA_CPI,
    SURVEYS,
    Release,
)
from macro_assets.sources.live import discovery
from macro_assets.sources.live.client import Client
from macro_assets.sources.live.downloads import Download, download
from macro_assets.sources.live.publishers import NotFoundError, Publisher, publisher

TABLES = "/statistics/tables/"
HISTORICAL_INDEX = "/statistics/historical-data.html"


@dataclass(frozen=True)
class _Current:
    label: str
    """What the RBA's index calls the table. Its F2 is daily; the monthly one is F2.1."""
    paths: tuple[str, ...]


_CURRENT = {
    MONEY_MARKET: _Current("F1.1", ("csv/f1.1-data.csv",)),
    BONDS: _Current("F2.1", ("csv/f2.1-data.csv",)),
    EXCHANGE_RATES: _Current("F11", ("xls-hist/f11hist.xls", "csv/f11-data.csv")),
    SURVEYS: _Current("G3", ("csv/g3-data.csv",)),
    RBA_CPI: _Current("G1", ("csv/g1-data.csv",)),
}
_HISTORICAL = {BONDS: "xls-hist/f02histhist.xls", EXCHANGE_RATES: "xls-hist/f11hist-1969-2009.xls"}
_OLD_SURVEYS = "xls/g03hist.xls"


def rba_tables(client: Client, release: Release, notices: list[str]) -> list[Download]:
    """Today's table first."""
    source = publisher("RBA", client.settings)
    tables = [_current(client, source, release)]
    if release in _HISTORICAL:
        tables.append(_historical(client, source, release))
    if release == SURVEYS:
        try:
            tables.append(download(client, source, source.base + TABLES + _OLD_SURVEYS, release))
        except NotFoundError as error:
            # Only its removal is forgiven: a passing outage must not change the estimates.
            notices.append(f"{error.cause}. Breakeven inflation before 2015 rests on F2 alone.")
    return tables


def _current(client: Client, source: Publisher, release: Release) -> Download:
    table = _CURRENT[release]
    for path in table.paths:
        try:
            return download(client, source, source.base + TABLES + path, release)
        except NotFoundError as error:
            gone = error
    url = _index(client, source, historical=False).get(table.label)
    if url is None:
        raise gone
    if "/xls/" in url and url.lower().endswith(".xls"):
        url += "x"  # the .xls beside a table's .xlsx is a frozen copy that still answers
    return download(client, source, url, release)


def _historical(client: Client, source: Publisher, release: Release) -> Download:
    usual = source.base + TABLES + _HISTORICAL[release]
    try:
        return download(client, source, usual, release)
    except NotFoundError:
        for url in _index(client, source, historical=True).values():
            if url != usual and discovery.file_stem(url) == discovery.file_stem(usual):
                return download(client, source, url, release)
        raise


def _index(client: Client, source: Publisher, historical: bool) -> dict[str, str]:
    url = source.base + (HISTORICAL_INDEX if historical else TABLES)
    return client.get(source, url, partial(discovery.rba_workbooks, source, historical=historical))
