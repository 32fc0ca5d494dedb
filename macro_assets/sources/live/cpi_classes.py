"""The classes come with each monthly CPI. Their weights have a yearly release of their own."""

from contextlib import suppress
from functools import partial

from macro_assets.common.errors import InputError
from macro_assets.sources.catalog import CPI, Release
from macro_assets.sources.cpi_class_ids import CLASS_TABLE
from macro_assets.sources.files import SourceFile
from macro_assets.sources.live import discovery
from macro_assets.sources.live.abs_site import AbsSite
from macro_assets.sources.live.abs_tables import links_named
from macro_assets.sources.live.downloads import Download
from macro_assets.sources.live.outages import DownloadResults, Outage
from macro_assets.sources.live.publishers import NotFoundError, PublisherError
from macro_assets.sources.source_contents import read_our_series

CPI_CLASSES = Release("cpi_classes", "ABS", "", "CPI classes and weights")
WEIGHTS_PAGE = (
    "/statistics/economy/price-indexes-and-inflation/"
    "annual-weight-update-cpi-and-living-cost-indexes/latest-release"
)
_WORKBOOKS_TRIED = 4
_CONSEQUENCE = "The CPI nowcast uses the last edition's, or else the monthly trimmed mean."


def download_classes(site: AbsSite) -> DownloadResults:
    results, weights = DownloadResults(), site.source.base + WEIGHTS_PAGE
    for fetch, where in (
        (partial(_indexes, site), f"{CLASS_TABLE} of {CPI.number}, from {site.source.base}"),
        (partial(_weights, site, weights), weights),
    ):
        try:
            results.tables.append(fetch())
        except PublisherError as error:
            results.outages.append(Outage(CPI_CLASSES, error, (where,), _CONSEQUENCE))
    return results


def _indexes(site: AbsSite) -> Download:
    page = site.latest_page(CPI)
    for url in links_named(page, CLASS_TABLE):
        if (found := site.client.get(site.source, url, _opened)) and found.ends:
            return found
    raise NotFoundError(site.source, f"no table at {page.url} holds the CPI's classes")


def _weights(site: AbsSite, url: str) -> Download:
    site.latest_page(CPI)  # raises if the ABS is down or has asked us to slow down
    page = site.client.get(site.source, url, partial(discovery.abs_release, site.source))
    for link in page.workbooks[:_WORKBOOKS_TRIED]:
        if (found := site.client.get(site.source, link, _opened)) and not found.ends:
            return found
    raise NotFoundError(site.source, f"no workbook at {url} holds the CPI's weights")


def _opened(file: SourceFile) -> Download | None:
    with suppress(InputError):
        read = read_our_series(file)
        if read.classes or any(each.kind == "cpi_weights" for each in read.outside):
            return Download(file, {each.series_id: each.values.index[-1] for each in read.classes})
    return None
