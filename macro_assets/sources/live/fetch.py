"""Every catalogue series, from its publisher."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from macro_assets.common.errors import InputError
from macro_assets.common.text import suggest
from macro_assets.sources.catalog import BY_NAME, CASH_RATES, CPI, RBA_CPI, RELEASES, Release
from macro_assets.sources.files import SourceFile
from macro_assets.sources.live.abs_site import AbsSite
from macro_assets.sources.live.cache import prune
from macro_assets.sources.live.client import connect
from macro_assets.sources.live.downloads import Download, last_periods, series_of
from macro_assets.sources.live.other_sites import other_table
from macro_assets.sources.live.publishers import PublisherError
from macro_assets.sources.live.rba_site import rba_tables
from macro_assets.sources.live.settings import LiveSettings


def fetch_live(
    settings: LiveSettings, cache: Path, vintage: pd.Period | None = None
) -> tuple[list[SourceFile], list[str]]:
    """The files that make up one source, and notices for the user.

    A vintage older than the newest National Accounts comes from that quarter's ABS release
    pages. The other publishers keep no past issues.
    """
    return fetch_releases(settings, cache, RELEASES, vintage)


def fetch_releases(
    settings: LiveSettings, cache: Path, releases: Sequence[Release], vintage: pd.Period | None
) -> tuple[list[SourceFile], list[str]]:
    """As `fetch_live`, for some releases only. Optional ones may fail only beside needed ones."""
    tables: list[Download] = []
    notices: list[str] = []
    with connect(settings, cache) as client:
        site = AbsSite(client, notices)
        newest = site.newest_vintage()
        older = vintage if vintage is not None and vintage < newest else None
        for release in releases:
            try:
                tables += release_tables(site, release, older)
            except PublisherError as error:
                if is_needed(release) or not any(map(is_needed, releases)):
                    raise
                notices.append(f"{error.cause}. No model needs {release.title}, so it is left out.")
    prune(cache)
    return list({table.file.origin: table.file for table in tables}.values()), notices


def releases_named(keys: str) -> list[Release]:
    """The releases in a source such as `live:finance_and_wealth,wage_prices`."""
    by_key = {release.key: release for release in RELEASES}
    wanted = [key.strip() for key in keys.split(",")]
    for key in wanted:
        if key not in by_key:
            raise InputError(f"--source live:{key} names no release. {suggest(key, by_key)}")
    return [by_key[key] for key in dict.fromkeys(wanted)]


def release_tables(site: AbsSite, release: Release, older: pd.Period | None) -> list[Download]:
    quarter = older or site.newest_vintage()
    if release.publisher == "RBA":
        tables = rba_tables(site.client, release, site.notices)
        # The surveys may have holes, so no span check would notice a frozen table.
        if (last := max(tables[0].ends.values())).asfreq("Q") < quarter:
            site.notices.append(f"RBA: {tables[0].file.origin} ends in {last}, before {quarter}.")
        return tables
    if release.publisher != "ABS":
        return [other_table(site.client, release)]
    tables = site.tables(release, older)
    if release == CPI and not _reaches(tables, quarter):
        tables += rba_tables(site.client, RBA_CPI, site.notices)
    return tables


def is_needed(release: Release) -> bool:
    cash_rates = [BY_NAME[name] for name in CASH_RATES]
    return any(spec.required or spec in cash_rates for spec in series_of(release))


def _reaches(cpi_tables: list[Download], quarter: pd.Period) -> bool:
    ends = last_periods(cpi_tables)
    return all(
        spec.series_id in ends and ends[spec.series_id].asfreq("Q") >= quarter
        for spec in series_of(CPI)
    )
