"""Read one observation a row, under the headings series_id, period and value."""

import re
from dataclasses import dataclass
from difflib import get_close_matches

from macro_assets.sources.catalog import BY_ID, BY_NAME, CATALOG
from macro_assets.sources.readers.blocks import is_spelled_period
from macro_assets.sources.readers.columns import SeriesColumn, Wanted, read_column, wanted_id
from macro_assets.sources.readers.numbers import is_missing, parse_number
from macro_assets.sources.readers.periods import parse_period, read_periods
from macro_assets.sources.readers.results import FileSeries
from macro_assets.sources.readers.sheet import (
    HEADER_SEARCH_ROWS,
    Row,
    Sheet,
    label_of,
    shown,
    spec_of,
    text_of,
)

# In order of preference, for a table that has, say, both `period` and `date`.
_ID_HEADINGS = ("seriesid", "mnemonic", "series", "id")
_PERIOD_HEADINGS = ("period", "timeperiod", "date", "quarter", "month", "time")
_VALUE_HEADINGS = ("value", "obsvalue", "values")
_TEXT_HEADINGS = {"", "note", "notes", "comment", "comments", "source", "unit", "units"}
_KNOWN_IDS = {*BY_ID, *(spec.stand_in for spec in CATALOG if spec.stand_in)}


@dataclass(frozen=True)
class TidyHeader:
    row: int
    series_id: int
    period: int
    value: int
    labels: list[str]


def find_tidy_header(sheet: Sheet) -> TidyHeader | None:
    for row, cells in enumerate(sheet.rows[:HEADER_SEARCH_ROWS]):
        labels = [label_of(cell) for cell in cells]
        found = [
            next((heading for heading in headings if heading in labels), "")
            for headings in (_ID_HEADINGS, _PERIOD_HEADINGS, _VALUE_HEADINGS)
        ]
        if not all(found):
            continue
        for heading in found:
            if labels.count(heading) > 1:
                name = shown(cells[labels.index(heading)])
                raise sheet.fault(row, f"two columns are headed {name}. Rename or delete one.")
        series_id, period, value = map(labels.index, found)
        return TidyHeader(row, series_id, period, value, labels)
    return None


def read_tidy(
    sheet: Sheet, header: TidyHeader, wanted: Wanted, notices: list[str]
) -> list[FileSeries] | None:
    """Read the wanted series, or return None if there are no rows under the header."""
    rows_by_spelling = _rows_by_id(sheet, header)
    if not rows_by_spelling:
        return None
    rows_by_id: dict[str, list[int]] = {}
    for spelling, rows in rows_by_spelling.items():
        if series_id := wanted_id(spelling, wanted):
            rows_by_id.setdefault(series_id, []).extend(rows)
    if wanted is not None:
        _notice_unknown_ids(sheet, rows_by_spelling, wanted, notices)

    series = []
    for series_id, rows in rows_by_id.items():
        rows.sort()
        for row in rows:
            require_unsplit_value(sheet, header.labels, header.value, row)
        if blank := [row for row in rows if is_missing(sheet.cell(row, header.value))]:
            notices.append(
                f"{sheet.at(blank[0])}: {series_id} has no value in {len(blank)} of its rows."
            )
        stamps = dict(zip(rows, read_periods(sheet, rows, header.period, notices), strict=True))
        column = SeriesColumn(series_id, header.value, rows, stamps, is_tidy=True, typed=True)
        if found := read_column(sheet, column, notices):
            series.append(found)
    return series


def _rows_by_id(sheet: Sheet, header: TidyHeader) -> dict[str, list[int]]:
    rows: dict[str, list[int]] = {}
    for row in range(len(sheet.rows)):
        spelling = text_of(sheet.cell(row, header.series_id))
        period, value = sheet.cell(row, header.period), sheet.cell(row, header.value)
        if spelling.startswith("#") or _repeats_header(sheet.rows[row], header):
            continue
        # Sorting a sheet can leave the header below some of its rows; other rows above are titles.
        if row < header.row and not (parse_period(period) and parse_number(value)):
            continue
        if parse_period(period) or parse_number(value):
            if not spelling:
                raise sheet.fault(
                    row,
                    "the series ID is missing. Put the ID in every row, and delete any row that "
                    "is not an observation.",
                )
        elif not spec_of(spelling):
            _require_no_stray_observation(sheet, row)
            continue
        rows.setdefault(spelling, []).append(row)
    return rows


def _repeats_header(cells: Row, header: TidyHeader) -> bool:
    columns = (header.series_id, header.period, header.value)
    return all(at < len(cells) and label_of(cells[at]) == header.labels[at] for at in columns)


def _require_no_stray_observation(sheet: Sheet, row: int) -> None:
    """Refuse an observation whose cells are out of place. Notes may stand among the rows."""
    cells = sheet.rows[row]
    is_shifted = any(map(is_spelled_period, cells)) and any(map(parse_number, cells))
    parts = re.split(r"[,;|\s\"]+", " ".join(map(text_of, cells)).strip('" '))
    is_unsplit = len(parts) <= 5 and any(map(spec_of, parts)) and any(map(parse_period, parts))
    if is_shifted or is_unsplit:
        raise sheet.fault(
            row, "this row is not split into the same columns as the header. Retype it to match."
        )


def require_unsplit_value(sheet: Sheet, labels: list[str], column: int, row: int) -> None:
    """Refuse an unquoted 3,6 or 1,234, which spills over and leaves a plausible wrong number."""
    after = column + 1
    spill = text_of(sheet.cell(row, after))
    takes_text = after >= len(labels) or labels[after] in _TEXT_HEADINGS
    overflows = any(text_of(cell) for cell in sheet.rows[row][len(labels) :])
    if (takes_text or overflows) and re.fullmatch(r"[0-9]+(\.[0-9]+)?", spill):
        value = text_of(sheet.cell(row, column))
        if re.fullmatch(r"[-+]?[0-9.]*", value):
            raise sheet.fault(
                row,
                f"the value looks split over two columns, {value!r} and {spill!r}. Write numbers "
                "with a decimal point and no thousands separators, and give each column a heading.",
            )


def _notice_unknown_ids(
    sheet: Sheet, rows: dict[str, list[int]], wanted: Wanted, notices: list[str]
) -> None:
    """Name the IDs that are not in the catalogue, so that a mistyped one does not vanish."""
    unknown = [
        spelling
        for spelling in rows
        if not (wanted_id(spelling, wanted) or spec_of(spelling) or spelling.upper() in _KNOWN_IDS)
    ]
    if not unknown:
        return
    described = []
    for spelling in unknown[:5]:
        named = BY_NAME.get(spelling.lower())
        near = [named.series_id] if named else get_close_matches(spelling.upper(), BY_ID, 1, 0.85)
        described.append(shown(spelling) + (f" (did you mean {near[0]}?)" if near else ""))
    more = f" and {len(unknown) - 5} more" if len(unknown) > 5 else ""
    notices.append(
        f"{sheet.place}: ignored IDs that are not in the catalogue: {', '.join(described)}{more}."
    )
