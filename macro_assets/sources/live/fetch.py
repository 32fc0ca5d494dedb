"""Each release is fetched from its publisher, and one failure does not stop the others."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import pandas as pd

from macro_assets.common.errors import InputError
from macro_assets.common.text import suggest
from macro_assets.sources.catalog import (
    BY_NAME,
    CASH_RATES,
    COMMODITIES,
    CPI,
    RBA_CPI,
    RBA_EXPECTATIONS,
    RELEASES,
    SUPPLY_CHAINS,
    Release,
)
from macro_assets.sources.files import SourceFile
from macro_assets.sources.live.abs_site import AbsSite
from macro_assets.sources.live.cache import prune
from macro_assets.sources.live.client import Client, connect
from macro_assets.sources.live.cpi_classes import CPI_CLASSES, download_classes
from macro_assets.sources.live.discovery import link_named
from macro_assets.sources.live.downloads import download, last_periods, series_of
from macro_assets.sources.live.outages import DownloadResults, Outage, UnmetOutagesError
from macro_assets.sources.live.publishers import Failure, PublisherError, publisher
from macro_assets.sources.live.rba_site import (
    DAILY_RATES,
    DECISIONS,
    ECONOMISTS,
    FORWARD_RATES,
    OUTSIDE_TABLES,
    RBA_FORECASTS,
    RbaSite,
)
from macro_assets.sources.live.settings import LiveSettings

_OF_NO_SERIES = (DECISIONS, DAILY_RATES, RBA_FORECASTS, FORWARD_RATES, ECONOMISTS, CPI_CLASSES)
EVERYTHING = (*RELEASES, *_OF_NO_SERIES)
"""A run fetches these releases. An update leaves out only those that no edition reads."""


@dataclass(frozen=True)
class Fetched:
    files: tuple[SourceFile, ...]
    notices: tuple[str, ...]
    outages: tuple[Outage, ...]
    newest: pd.Period | None
    """GDP is out for this quarter and no later one. It is None if the ABS did not say."""


def fetch_available(
    settings: LiveSettings,
    cache: Path,
    releases: Sequence[Release] = EVERYTHING,
    vintage: pd.Period | None = None,
) -> Fetched:
    """Download all that the publishers will give. An older vintage comes from that quarter's ABS
    release pages; the other publishers keep no past issues.
    """
    notices: list[str] = []
    with connect(settings, cache) as client:
        abs_site, rba_site = AbsSite(client, notices), RbaSite(client, notices)
        newest = abs_site.newest_vintage
        older = vintage if vintage and newest and vintage < newest else None
        results = [download_release(abs_site, rba_site, each, older) for each in releases]
    prune(cache)
    files = {table.file.origin: table.file for each in results for table in each.tables}
    outages = [_excused_if_optional(outage) for each in results for outage in each.outages]
    return Fetched(tuple(files.values()), tuple(notices), tuple(outages), newest)


def fetch_for_update(
    settings: LiveSettings, cache: Path, series: Iterable[str] = BY_NAME
) -> Fetched:
    """Download these series and the other tables, with a notice for each that does not come."""
    read = {BY_NAME[name].table.release for name in series}
    fetched = fetch_available(
        settings, cache, [*(x for x in RELEASES if x in read), *_OF_NO_SERIES]
    )
    if not fetched.files:
        raise UnmetOutagesError(fetched.outages, "macro update")
    lacking = [
        f"{each.error.cause}. The update may lack the newest {each.release.title}."
        for each in fetched.outages
    ]
    return replace(fetched, notices=(*fetched.notices, *dict.fromkeys(lacking)))


def fetch_releases(
    settings: LiveSettings, cache: Path, releases: Sequence[Release], vintage: pd.Period | None
) -> tuple[list[SourceFile], list[str]]:
    """Return the files of releases asked for by name, with no fallback, and notices for the user.

    Optional ones may fail only beside others that do not.
    """
    fetched = fetch_available(settings, cache, releases, vintage)
    unmet = [each for each in fetched.outages if not each.consequence or not fetched.files]
    if unmet:
        raise UnmetOutagesError(unmet, "macro run --source kept")
    return list(fetched.files), [*fetched.notices, *(each.notice for each in fetched.outages)]


def releases_named(keys: str) -> list[Release]:
    """The releases in a source such as `live:finance_and_wealth,wage_prices`."""
    by_key = {release.key: release for release in EVERYTHING}
    wanted = [key.strip() for key in keys.split(",")]
    for key in wanted:
        if key not in by_key:
            raise InputError(f"--source live:{key} names no release. {suggest(key, by_key)}")
    return [by_key[key] for key in dict.fromkeys(wanted)]


def is_needed(release: Release) -> bool:
    cash_rates = [BY_NAME[name] for name in CASH_RATES]
    return any(spec.required or spec in cash_rates for spec in series_of(release))


def _excused_if_optional(outage: Outage) -> Outage:
    if outage.consequence or is_needed(outage.release):
        return outage
    return replace(outage, consequence=f"No model needs {outage.release.title}, so it is left out.")


def download_release(
    abs_site: AbsSite, rba_site: RbaSite, release: Release, older: pd.Period | None = None
) -> DownloadResults:
    """Download one release by the first of its routes that serves."""
    if release == RBA_FORECASTS:
        return rba_site.forecasts()
    if release == CPI_CLASSES:
        return download_classes(abs_site)
    if release in OUTSIDE_TABLES:
        return rba_site.outside(release)
    if release.publisher not in ("ABS", "RBA"):
        return other_table(abs_site.client, release)
    quarter = older or abs_site.newest_vintage
    if release.publisher == "RBA":
        # The RBA publishes a month before the ABS does, so the ABS shows what it must have.
        results = rba_site.tables(release, older.asfreq("M") if older else abs_site.newest_month)
        # The surveys may have holes, so no span check would notice a frozen table.
        if quarter and not results.outages:
            today = results.tables[0]
            if (last := max(today.ends.values())).asfreq("Q") < quarter:
                rba_site.notices.append(
                    f"RBA: {today.file.origin} ends in {last}, before {quarter}."
                )
        return results
    results = abs_site.tables(release, older)
    if release == CPI and not _cpi_reaches(results, quarter):
        problem = f"the quarterly CPI does not reach {quarter or 'the last quarter'}"
        results.detours.append(PublisherError(abs_site.source, problem, Failure.FROZEN))
        return _with_g1(results, rba_site.tables(RBA_CPI))
    return results


def _cpi_reaches(results: DownloadResults, quarter: pd.Period | None) -> bool:
    ends = last_periods(results.tables)
    return all(
        spec.series_id in ends and (quarter is None or ends[spec.series_id] >= quarter)
        for spec in series_of(CPI)
        if spec.stand_in
    )


def _with_g1(cpi: DownloadResults, g1: DownloadResults) -> DownloadResults:
    if g1.outages:
        return DownloadResults(
            cpi.tables, cpi.outages or [replace(each, release=CPI) for each in g1.outages]
        )
    consequence = "RBA table G1 stands in for the quarterly CPI."
    outages = [replace(each, consequence=consequence) for each in cpi.outages]
    return DownloadResults(cpi.tables + g1.tables, outages, cpi.detours)


PATHS = {
    COMMODITIES: "/en/research/commodity-markets",
    SUPPLY_CHAINS: "/medialibrary/research/interactives/gscpi/downloads/gscpi_data.xlsx",
    # Pinned, so that an edit in that repository cannot move our results.
    RBA_EXPECTATIONS: "/MacroDave/NAIRU/5191fa7085c8/PIE_RBAQ.CSV",
}


def other_table(client: Client, release: Release) -> DownloadResults:
    source, name = publisher(release.publisher, client.settings), series_of(release)[0].table.name
    url = address = source.base + PATHS[release]
    try:
        if release == COMMODITIES:
            # The workbook's address changes each year, and the old ones go on answering.
            address = f"{name}.xlsx, from {url}"
            url = client.get(source, url, partial(link_named, source, name))
        return DownloadResults([download(client, source, url, release)])
    except PublisherError as error:
        return DownloadResults([], [Outage(release, error, (address,))])
