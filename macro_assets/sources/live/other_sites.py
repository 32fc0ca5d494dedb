"""The World Bank's commodity prices, the New York Fed's GSCPI and the RBA's old expectations."""

from functools import partial

from macro_assets.sources.catalog import COMMODITIES, RBA_EXPECTATIONS, SUPPLY_CHAINS, Release
from macro_assets.sources.files import SourceFile
from macro_assets.sources.live.client import BadReplyError, Client
from macro_assets.sources.live.discovery import file_stem, parse_page
from macro_assets.sources.live.downloads import Download, download, series_of
from macro_assets.sources.live.publishers import Publisher, publisher

PATHS = {
    COMMODITIES: "/en/research/commodity-markets",
    SUPPLY_CHAINS: "/medialibrary/research/interactives/gscpi/downloads/gscpi_data.xlsx",
    RBA_EXPECTATIONS: "/MacroDave/NAIRU/HEAD/PIE_RBAQ.CSV",
}


def other_table(client: Client, release: Release) -> Download:
    source = publisher(release.publisher, client.settings)
    url = source.base + PATHS[release]
    if release == COMMODITIES:
        # The workbook's address changes each year, and the old ones go on answering.
        url = client.get(source, url, partial(_pink_sheet_link, source))
    return download(client, source, url, release)


def _pink_sheet_link(source: Publisher, page: SourceFile) -> str:
    name = series_of(COMMODITIES)[0].table.name
    for anchor in parse_page(page).select("a[href]"):
        if file_stem(str(anchor["href"])) == name.lower():
            return source.locate(str(anchor["href"]), page.origin)
    raise BadReplyError(f"has no link to {name}.xlsx")
