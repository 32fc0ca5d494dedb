"""Links on ABS and RBA pages are found by readabs, in bytes that our own client downloaded.

readabs's downloads fall back to stale copies and are memoised for the life of the process, and
its links always lead to the official hosts. So only its page parsers are used.
"""

from dataclasses import dataclass
from urllib.parse import unquote, urlsplit

import pandas as pd
from bs4 import BeautifulSoup

from macro_assets.sources.files import SourceFile
from macro_assets.sources.live.client import BadReplyError
from macro_assets.sources.live.offline import readabs_function
from macro_assets.sources.live.publishers import Publisher
from macro_assets.sources.live.reference_periods import final_month


@dataclass(frozen=True)
class ReleasePage:
    url: str
    month: pd.Period
    """This is the last month of the issue's reference period."""
    workbooks: tuple[str, ...]


def abs_topics(source: Publisher, page: SourceFile) -> dict[str, str]:
    """Return each current catalogue number's address, to which an issue's slug is added."""
    _require_whole(page)
    # It drops every link that is not to the official host.
    content = page.content.replace(source.base.encode(), source.official.encode())
    parse = readabs_function(
        source, "readabs.abs_catalogue.abs_catalogue", get_file=lambda *_, **__: content
    )
    try:
        directory = parse()
        current = directory[directory["Status"] == "Active"]["URL"].dropna()
    except Exception as error:  # on another page, readabs and pandas raise errors of many kinds
        raise BadReplyError("is not the time series directory") from error
    return {
        number: source.locate(link).rstrip("/").removesuffix("/latest-release")
        for number, link in current.items()
    }


def abs_release(source: Publisher, page: SourceFile) -> ReleasePage:
    soup = parse_page(page)
    stated = soup.select_one(".field--name-field-abs-reference-period .field__item")
    labelled = soup.select_one('meta[name="dcterms.temporal"]')
    month = final_month(stated.get_text() if stated else "") or final_month(
        str(labelled.get("content")) if labelled else ""
    )
    if month is None:
        raise BadReplyError("is not a release page: it states no reference period")
    extract = readabs_function(
        source,
        "readabs.get_abs_links._extract_file_links",
        SUPPORTED_FILE_TYPES=(".xlsx", ".xls"),  # older releases are .xls; zips reach 390 MB
        _make_absolute_url=lambda link: source.locate(link, page.origin),
    )
    links = extract(soup)
    workbooks = dict.fromkeys([*links.get(".xlsx", []), *links.get(".xls", [])])
    return ReleasePage(page.origin, month, tuple(workbooks))


def rba_workbooks(source: Publisher, page: SourceFile, historical: bool) -> dict[str, str]:
    """Return the workbook of each table on an RBA index page, by readabs's label for the table."""
    capture = readabs_function(
        source,
        "readabs.rba_catalogue._excel_link_capture",
        _make_absolute_url=lambda link: source.locate(link, page.origin),
        print=lambda *_: None,
    )
    tables = capture(parse_page(page), "Z:" if historical else "")
    if not tables:
        raise BadReplyError("lists no statistical tables")
    return {label.strip(): table["URL"] for label, table in tables.items()}


def link_named(source: Publisher, stem: str, page: SourceFile) -> str:
    for anchor in parse_page(page).select("a[href]"):
        if file_stem(str(anchor["href"])) == stem.lower():
            return source.locate(str(anchor["href"]), page.origin)
    raise BadReplyError(f"has no link to {stem}")


def parse_page(page: SourceFile) -> BeautifulSoup:
    _require_whole(page)
    return BeautifulSoup(page.content, "lxml")


def _require_whole(page: SourceFile) -> None:
    # A page cut short would seem to lack its later links or rows.
    if b"</html>" not in page.content.lower():
        raise BadReplyError("is not a whole web page")


def file_stem(url: str) -> str:
    return unquote(urlsplit(url).path).rpartition("/")[2].rpartition(".")[0].lower()
