"""Find the encoding and the separator of delimited text, then split it into cells."""

import codecs
import csv
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import islice

from macro_assets.common.errors import InputError
from macro_assets.sources import limits
from macro_assets.sources.catalog import BY_ID
from macro_assets.sources.readers.numbers import parse_number
from macro_assets.sources.readers.periods import parse_period
from macro_assets.sources.readers.sheet import (
    HEADER_SEARCH_ROWS,
    ID_LABELS,
    PERIOD_LABELS,
    Row,
    Sheet,
    label_of,
)

_MARKED_ENCODINGS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SEPARATORS = ",;\t|"
_LINE = re.compile(r"[^\n]*\n|[^\n]+")
_SAMPLE_CHARACTERS = 200_000
_SAMPLE_ROWS = 100
_IDS_WITH_COMMAS = "|".join(
    ", *".join(map(re.escape, series_id.split(", "))) for series_id in BY_ID if "," in series_id
)
_UNQUOTED_ID = re.compile(rf"(^|,) *({_IDS_WITH_COMMAS}) *(?=,|$)", re.IGNORECASE | re.MULTILINE)
"""`Crude oil, average` typed without quotation marks is still one cell."""


def decode(content: bytes) -> str:
    """Decode the bytes. IDs, periods and numbers are ASCII, so a wrong code page spares them."""
    for mark, encoding in _MARKED_ENCODINGS:
        if content.startswith(mark):
            return content.decode(encoding, "replace")
    sample = content[:2000]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if abs(even - odd) > len(sample) / 4:
        return content.decode("utf-16-be" if even > odd else "utf-16-le", "replace")
    content = content.removeprefix(codecs.BOM_UTF8)
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        return content.decode("cp1252", "replace")


def split_text(name: str, text: str) -> Sheet:
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    limits.enforce_count(name, text.count("\n"), limits.ROWS, "rows")
    declared = re.match(r'"?sep=(.)"?[,;\t]*\n', text, re.IGNORECASE)
    if declared and declared[1] in _SEPARATORS:
        separator = declared[1]
    else:
        separator = max(_SEPARATORS, key=lambda candidate: _score(text, candidate))
    if separator == ",":
        text = _UNQUOTED_ID.sub(r'\1"\2"', text)
    limits.enforce_count(name, text.count(separator), limits.CELLS, "cells")
    if not _score(text, separator):
        # Prose, in which quotation marks mean nothing.
        lines = text.split("\n", HEADER_SEARCH_ROWS)[:HEADER_SEARCH_ROWS]
        return Sheet(name, "", [[line] for line in lines], separator)
    rows: list[Row] = []
    shared = lru_cache(maxsize=4096)(str)  # one copy of an ID or a period serves all its rows
    try:
        for cells in _reader(text, separator):
            row: Row = [*map(shared, cells)]
            rows.append(row.copy())  # a copy has no spare room
    except csv.Error:
        raise _unclosed_quote(name, len(rows)) from None
    sheet = Sheet(name, "", rows, separator)
    _require_closed_quotes(sheet)
    if text.endswith("\n") or len(rows) < 2:
        return sheet
    _require_whole_last_row(sheet)
    above, last = (str(cells[-1]) if cells else "" for cells in rows[-2:])
    return replace(sheet, ends_abruptly=bool(parse_number(last)) and len(last) < len(above))


def _reader(text: str, separator: str) -> Iterator[list[str]]:
    lines = (line[0] for line in _LINE.finditer(text))  # StringIO would take four bytes a letter
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _score(text: str, separator: str) -> int:
    """Count the rows that the separator splits so that a period, or its heading, stands alone."""
    score = 0
    try:
        for cells in islice(_reader(text[:_SAMPLE_CHARACTERS], separator), 3 * _SAMPLE_ROWS):
            score += len(cells) > 1 and any(map(_is_period_or_label, (*cells[:8], cells[-1])))
            # SDMX puts its periods after any number of codes and labels.
            score += "obsvalue" in map(label_of, cells[:100])
            if score >= _SAMPLE_ROWS:
                break
    except csv.Error:
        pass  # The rows before a broken quote still count.
    return score


def _is_period_or_label(cell: str) -> bool:
    if label_of(cell) in ID_LABELS or label_of(cell) in PERIOD_LABELS:
        return True
    return not cell.strip().isdigit() and parse_period(cell) is not None


def _unclosed_quote(name: str, row: int) -> InputError:
    return InputError(
        f"{name}, row {row + 1}: a quotation mark is opened and not closed. "
        "Remove it, or download the file again if it was cut off."
    )


def _require_closed_quotes(sheet: Sheet) -> None:
    """Refuse a stray quote, which swallows the rows after it into one cell."""
    for row, cells in enumerate(sheet.rows):
        for cell in cells:
            if isinstance(cell, str) and "\n" in cell:
                lines = (line.split(sheet.separator) for line in cell.split("\n")[1:])
                if any(len(line) > 1 and any(map(parse_period, line[:3])) for line in lines):
                    raise _unclosed_quote(sheet.file, row)


def _require_whole_last_row(sheet: Sheet) -> None:
    """Refuse a last row that has no line break and is shorter than the one before."""
    before, last = sheet.rows[-2:]
    is_observation = len(last) > 1 and any(map(parse_period, last[:2]))
    if is_observation and (len(last) < len(before) or re.search(r"[0-9]\.$", str(last[-1]))):
        raise sheet.fault(
            len(sheet.rows) - 1,
            "the file stops partway through this row, like a truncated download. Download it "
            "again, or end the row with a line break if it is complete.",
        )
