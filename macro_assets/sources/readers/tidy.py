"""Read one observation a row, under the headings series_id, period and value."""

import re
from dataclasses import dataclass

import pandas as pd

from macro_assets.sources.meetings import is_a_decision_day
from macro_assets.sources.readers.blocks import is_spelled_period
from macro_assets.sources.readers.columns import (
    CASH_RATE_ID,
    DAYS_FOR_A_PERIOD,
    SeriesColumn,
    Wanted,
    read_column,
    wanted_id,
)
from macro_assets.sources.readers.ids import id_of_name, notice_unknown_ids
from macro_assets.sources.readers.numbers import is_missing, parse_number
from macro_assets.sources.readers.periods import ParsedPeriod, parse_period, read_periods
from macro_assets.sources.readers.results import FileSeries
from macro_assets.sources.readers.sheet import (
    DECISIONS_ID,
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
        if "forecastdate" in labels:
            return None  # Forecasts are not observations, whatever their other headings.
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
    rows_by_spelling = _rows_by_id(sheet, header, notices)
    if not rows_by_spelling:
        return None
    rows_by_id: dict[str, list[int]] = {}
    for spelling, rows in rows_by_spelling.items():
        if series_id := wanted_id(spelling, wanted):
            rows_by_id.setdefault(series_id, []).extend(rows)
    notice_unknown_ids(sheet, rows_by_spelling, wanted, notices)

    stamps: dict[int, ParsedPeriod] = {}
    for series_id, rows in rows_by_id.items():
        rows.sort()
        for row in rows:
            require_unsplit_value(sheet, header.labels, header.value, row)
        if blank := [row for row in rows if is_missing(sheet.cell(row, header.value))]:
            notices.append(
                f"{sheet.at(blank[0])}: {series_id} has no value in {len(blank)} of its rows."
            )
        stamps |= zip(rows, read_periods(sheet, rows, header.period, notices), strict=True)
    averages = rows_by_id.get(CASH_RATE_ID, [])
    for row in _decisions_among(sheet, header, averages, stamps):
        averages.remove(row)
        rows_by_id.setdefault(DECISIONS_ID, []).append(row)
        notices.append(f"{sheet.at(row)}: read {CASH_RATE_ID} as the decision of that day.")
    columns = (
        SeriesColumn(series_id, header.value, rows, stamps, is_tidy=True, typed=True)
        for series_id, rows in rows_by_id.items()
    )
    return [found for column in columns if (found := read_column(sheet, column, notices))]


def _decisions_among(
    sheet: Sheet, header: TidyHeader, rows: list[int], stamps: dict[int, ParsedPeriod]
) -> list[int]:
    """Pick the rows of the cash rate's monthly average that are dated on a decision's day.

    A month's last days may also date its average, so there the rate must be round and the newest.
    """
    decisions = []
    for row in rows:
        stamp = stamps[row]
        if stamp.spelling != "day" or not is_a_decision_day(pd.Timestamp(*stamp[:3])):
            continue
        rates = parse_number(sheet.cell(row, header.value)).values()
        is_round = any(round(100 * rate, 6) % 5 == 0 for rate in rates)
        is_newest = stamp == max(stamps[each] for each in rows)
        if stamp.day not in DAYS_FOR_A_PERIOD or (is_round and is_newest):
            decisions.append(row)
    return decisions


def _rows_by_id(sheet: Sheet, header: TidyHeader, notices: list[str]) -> dict[str, list[int]]:
    rows: dict[str, list[int]] = {}
    commented = []
    is_under_series_id = header.labels[header.series_id] == "seriesid"
    known: dict[object, list[int]] = {}
    for row in range(len(sheet.rows)):
        cell, period = sheet.cell(row, header.series_id), sheet.cell(row, header.period)
        if row > header.row and cell in known and parse_period(period):
            known[cell].append(row)  # as most rows of a long table are
            continue
        spelling, value = text_of(cell), sheet.cell(row, header.value)
        if spelling.startswith("#") or _repeats_header(sheet.rows[row], header):
            commented += [row] if parse_period(period) and parse_number(value) else []
            continue
        spelling = id_of_name(spelling, is_under_series_id=is_under_series_id)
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
        elif not (spec_of(spelling) or spelling.upper() == DECISIONS_ID):
            _require_no_stray_observation(sheet, row)
            continue
        known[cell] = rows.setdefault(spelling, [])
        known[cell].append(row)
    notice_commented_rows(sheet, commented, notices)
    return rows


def notice_commented_rows(sheet: Sheet, rows: list[int], notices: list[str]) -> None:
    if rows:
        others = f", as were {len(rows) - 1} more" if len(rows) > 1 else ""
        notices.append(f"{sheet.at(rows[0])} starts with #, so was left out as a comment{others}.")


def _repeats_header(cells: Row, header: TidyHeader) -> bool:
    columns = (header.series_id, header.period, header.value)
    return all(at < len(cells) and label_of(cells[at]) == header.labels[at] for at in columns)


def _require_no_stray_observation(sheet: Sheet, row: int) -> None:
    """Refuse an observation whose cells are out of place. Notes may stand among the rows."""
    cells = sheet.rows[row]
    is_shifted = any(map(is_spelled_period, cells)) and any(map(parse_number, cells))
    parts = re.split(r"[,;|\s\"]+", " ".join(map(text_of, cells)).strip('" '))
    ids = [id_of_name(part, is_under_series_id=False).upper() for part in parts]
    has_an_id = any(map(spec_of, ids)) or DECISIONS_ID in ids
    is_unsplit = len(parts) <= 5 and has_an_id and any(map(parse_period, parts))
    if is_shifted or is_unsplit:
        raise sheet.fault(
            row, "this row is not split into the same columns as the header. Retype it to match."
        )


def require_unsplit_value(sheet: Sheet, labels: list[str], column: int, row: int) -> None:
    """Refuse an unquoted 3,6 or 1,234, which spills over and leaves a plausible wrong number."""
    after = column + 1
    if len(sheet.rows[row]) <= after:
        return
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
