"""A series that has left its ABS table is followed to the table that holds it now.

The Time Series Directory is asked first. Failing that, the release's other workbooks are opened.
"""

from functools import partial
from xml.etree import ElementTree

from macro_assets.sources.catalog import CPI, LABOUR_FORCE, NATIONAL_ACCOUNTS, SeriesSpec
from macro_assets.sources.files import SourceFile
from macro_assets.sources.live.abs_tables import ReleaseTables
from macro_assets.sources.live.client import BadReplyError
from macro_assets.sources.live.discovery import ReleasePage, file_stem
from macro_assets.sources.live.downloads import Download
from macro_assets.sources.live.publishers import NotFoundError, PublisherError
from macro_assets.sources.live.reference_periods import last_month_covered

SEARCH = "/servlet/TSSearchServlet"
# Labour Force Detailed has ceased, and its tables may keep their numbers on the Labour Force page.
_ABSORBED = {LABOUR_FORCE: ("6291",)}


def follow_moved_series(tables: ReleaseTables, is_latest_issue: bool) -> None:
    # The directory knows only today's tables, which would bring later revisions into an old issue.
    if tables.may_have_moved and is_latest_issue:
        _ask_the_directory(tables)
    # The CPI's other routes are cheaper than opening all its workbooks.
    if tables.may_have_moved and tables.page and tables.release != CPI:
        _open_other_workbooks(tables, tables.page)


def _ask_the_directory(tables: ReleaseTables) -> None:
    source = tables.source
    for spec in tables.lacking:
        if spec not in tables.lacking:  # it came in the table of another series
            continue
        query = f"{source.base}{SEARCH}?sid={spec.series_id}"
        try:
            links = tables.client.get(source, query, partial(_table_links, spec.series_id))
        except PublisherError:
            return  # the other routes remain, and the first failure is the one to report
        for url in dict.fromkeys(map(source.locate, links)):
            candidate = None if url in tables.tried else tables.open(url)
            if candidate and _is_current(candidate, spec, tables.page):
                _keep(candidate, tables)
                break


def _table_links(series_id: str, reply: SourceFile) -> list[str]:
    try:
        root = ElementTree.fromstring(reply.content.strip())
    except ElementTree.ParseError:
        root = None
    if root is None or root.tag not in ("TimeSeriesIndex", "Error"):
        raise BadReplyError("is not an answer from the Time Series Directory")
    return [
        link
        for series in root.iter("Series")
        if series.findtext("SeriesID", "").strip() == series_id
        and (link := series.findtext("TableURL", "").strip())
    ]


def _is_current(table: Download, spec: SeriesSpec, page: ReleasePage | None) -> bool:
    """Return whether a table has the series as of the page's issue, unlike a ceased release's."""
    end = table.ends.get(spec.series_id)
    if end is None or page is None:
        return end is not None
    if spec.table.release == NATIONAL_ACCOUNTS:  # a later issue would be in other prices too
        return bool(end.asfreq("M", "end") == page.month)
    return bool(last_month_covered(end, spec.frequency) >= page.month)


def _open_other_workbooks(tables: ReleaseTables, page: ReleasePage) -> None:
    prefixes = (tables.release.number.partition(".")[0], *_ABSORBED.get(tables.release, ()))
    others = [url for url in page.workbooks if file_stem(url).startswith(prefixes)]
    untried = [url for url in others if url not in tables.tried]
    for url in untried[: tables.client.settings.search_limit]:
        required = [spec for spec in tables.lacking if spec.required]
        if not required:
            break
        candidate = tables.open(url)
        if candidate and any(spec.series_id in candidate.ends for spec in required):
            _keep(candidate, tables)


def _keep(table: Download, tables: ReleaseTables) -> None:
    moved = sorted(table.ends.keys() & {spec.series_id for spec in tables.lacking})
    tables.found.append(table)
    tables.detours.append(
        NotFoundError(tables.source, f"{', '.join(moved)} moved to {table.file.name}")
    )
