"""Read what calamine does not tell about an .xlsx from its XML, before it is loaded.

It gives a cell typed as 4.1% as 0.041, and #REF! or a formula with no saved result as empty. It
also allocates every cell up to the furthest one, so a sheet's extent is checked here first.
"""

import posixpath
import re
from collections.abc import Iterator
from decimal import Decimal
from xml.etree import ElementTree
from zipfile import ZipFile

from macro_assets.sources import limits

Corrections = dict[tuple[int, int], str]
"""This is the text that a user sees, by row and column."""

_BUILT_IN_PERCENT_FORMATS = {"9", "10"}
_TWO_LETTER_COLUMNS = 702
_CELL = re.compile(rb"<(?:\w+:)?c\s([^>]*)(?<!/)>(.*?)</(?:\w+:)?c>", re.DOTALL)
_VALUE = re.compile(rb"<(?:\w+:)?v>([^<]+)")
_FORMULA = re.compile(rb"<(?:\w+:)?f[\s>/]")
_ATTRIBUTE = re.compile(rb"""(\w+)=["']([^"']*)""")


def survey_xlsx(name: str, package: ZipFile) -> dict[str, Corrections]:
    percent_styles = _percent_styles(package)
    # Programs that write formulas without computing them store 0, and ask Excel to recalculate.
    is_stale = re.search(rb"fullCalcOnLoad=.(1|true)", package.read("xl/workbook.xml"))
    unsaved = {b"", b"0"} if is_stale else {b""}
    corrections = {}
    for title, part in _sheet_parts(package):
        xml = package.read(part)
        if _needs_survey(xml, percent_styles):
            place = f"{name}, sheet {title},"
            corrections[title] = _survey_sheet(place, xml, percent_styles, unsaved)
    return corrections


def counts_from_1904(package: ZipFile) -> bool:
    return bool(re.search(rb"\sdate1904=.(1|true)", package.read("xl/workbook.xml")))


def _sheet_parts(package: ZipFile) -> Iterator[tuple[str, str]]:
    links = ElementTree.fromstring(package.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    parts = {part.lower(): part for part in package.namelist()}
    for sheet in ElementTree.fromstring(package.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        link = next(value for key, value in sheet.items() if key.endswith("}id"))
        path = posixpath.normpath(posixpath.join("/xl", targets.get(link, "")))
        if part := parts.get(path[1:].lower()):
            yield sheet.get("name", ""), part


def _percent_styles(package: ZipFile) -> set[bytes]:
    if "xl/styles.xml" not in package.namelist():
        return set()
    styles = ElementTree.fromstring(package.read("xl/styles.xml"))
    formats = _BUILT_IN_PERCENT_FORMATS | {
        custom.get("numFmtId", "")
        for custom in styles.iterfind("{*}numFmts/{*}numFmt")
        # A quoted or escaped % is only a label: it does not scale the number.
        if "%" in re.sub(r'"[^"]*"|[\\_*].', "", custom.get("formatCode", ""))
    }
    return {
        str(number).encode()
        for number, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
        if style.get("numFmtId") in formats
    }


def _needs_survey(xml: bytes, percent_styles: set[bytes]) -> bool:
    """Tell whether a sheet may have errors, formulas, percentages or far cells to look for."""
    last_row = re.match(rb"[^>]*? r=.([0-9]+)", xml[max(xml.rfind(b"<row "), 0) :][:500])
    return bool(
        last_row is None
        or int(last_row[1]) * _TWO_LETTER_COLUMNS > limits.CELLS
        or re.search(rb' r="[A-Z]{3}', xml)
        or any(mark in xml for mark in (b' t="e"', b"<f>", b"<f "))
        or any(b' s="%s"' % style in xml for style in percent_styles)
    )


def _survey_sheet(
    place: str, xml: bytes, percent_styles: set[bytes], unsaved: set[bytes]
) -> Corrections:
    corrections = {}
    rows = columns = 0
    for cell in _CELL.finditer(xml):
        attributes = dict(_ATTRIBUTE.findall(cell[1]))
        address = re.fullmatch(rb"([A-Z]+)([0-9]+)", attributes.get(b"r", b""))
        if address is None:
            continue
        row, column = int(address[2]), 0
        for letter in address[1]:
            column = column * 26 + letter - ord("A") + 1
        if row > rows or column > columns:
            rows, columns = max(rows, row), max(columns, column)
            limits.enforce_extent(place, rows, columns)
        kind, value = attributes.get(b"t", b"n"), _VALUE.search(cell[2])
        if kind == b"e":
            corrections[row - 1, column - 1] = value[1].decode() if value else "#VALUE!"
        elif kind == b"n" and (value[1] if value else b"") in unsaved and _FORMULA.search(cell[2]):
            corrections[row - 1, column - 1] = "=formula with no saved result"
        elif kind == b"n" and value and attributes.get(b"s", b"0") in percent_styles:
            percent = Decimal(repr(float(value[1]))).scaleb(2)
            # A trailing zero keeps 4.125% from looking like a number with a thousands separator.
            corrections[row - 1, column - 1] = (
                f"{percent:f}{'0' if _looks_grouped(percent) else ''}%"
            )
    return corrections


def _looks_grouped(number: Decimal) -> bool:
    return number.as_tuple().exponent == -3
