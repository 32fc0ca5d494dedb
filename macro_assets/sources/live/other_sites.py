"""Commodity prices, the GSCPI and the RBA's old expectations each come from a site of their own."""

from functools import partial

from macro_assets.sources.catalog import COMMODITIES, RBA_EXPECTATIONS, SUPPLY_CHAINS, Release
from macro_assets.sources.live.client import Client
from macro_assets.sources.live.discovery import link_named
from macro_assets.sources.live.downloads import download, series_of
from macro_assets.sources.live.outages import DownloadResults, Outage
from macro_assets.sources.live.publishers import PublisherError, publisher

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
