"""Read SDMX-CSV from the ABS's Data Explorer or Data API: an observation a row, keyed by codes.

Labels may follow the codes in their cells (`M1: Chain volume measures`) or in columns of their own.
"""

import re
from collections import defaultdict
from dataclasses import dataclass, replace

from macro_assets.sources.catalog import BY_ID
from macro_assets.sources.data_api import API_SERIES, DIMENSIONS, ApiSeries
from macro_assets.sources.readers.columns import SeriesColumn, Wanted, read_column, wanted_id
from macro_assets.sources.readers.periods import read_periods
from macro_assets.sources.readers.results import FileSeries, NoTimeSeries
from macro_assets.sources.readers.sheet import (
    HEADER_SEARCH_ROWS,
    ID_LABELS,
    Row,
    Sheet,
    label_of,
    shown,
    text_of,
)

_BY_KEY = {f"ABS:{each.dataflow} {each.key}": each for each in API_SERIES}
_NOT_DIMENSIONS = {"dataflow", "structure", "structureid", "structurename", "action"}
_DELETED = "D"
_MOST_KEYS_NAMED = 5
_LARGEST_MULTIPLIER = 12


@dataclass(frozen=True)
class SdmxHeader:
    row: int
    columns: dict[str, int]
    """This gives the column of each code, by the label of its heading."""

    @property
    def period(self) -> int:
        return self.columns["timeperiod"]

    @property
    def value(self) -> int:
        return self.columns["obsvalue"]

    @property
    def dataflow(self) -> int | None:
        return self.columns.get("dataflow", self.columns.get("structureid"))


def find_sdmx_header(sheet: Sheet) -> SdmxHeader | None:
    for row, cells in enumerate(sheet.rows[:HEADER_SEARCH_ROWS]):
        if not _may_be_headings(cells):
            continue
        header = SdmxHeader(row, _code_columns(cells))
        labels = header.columns.keys()
        is_tidy = labels & ID_LABELS or (header.dataflow is None and labels & {"series", "id"})
        if labels >= {"timeperiod", "obsvalue"} and not is_tidy:
            return header
    return None


def read_sdmx(
    sheet: Sheet, header: SdmxHeader, wanted: Wanted, notices: list[str]
) -> list[FileSeries] | None:
    """Read the series whose keys we know, or return None if there are no rows under the header."""
    rows_by_key = _rows_by_key(sheet, header)
    if not rows_by_key:
        return None
    known = [key for key in rows_by_key if key in _BY_KEY]
    if unknown := [key for key in rows_by_key if key not in _BY_KEY]:
        named = _name_keys(unknown, header)
        if not known and wanted is None and not sheet.title:
            raise NoTimeSeries(
                f"{sheet.place} holds only SDMX keys that are no series in the catalogue: {named}. "
                "docs/files.md lists the keys that are read."
            )
        notices.append(f"{sheet.place}: skipped SDMX keys that are not in the catalogue: {named}.")
    if known:
        _require_whole_last_row(sheet, header)
    series = [
        _read_series(sheet, header, _BY_KEY[key], rows_by_key[key], notices)
        for key in known
        if wanted_id(_BY_KEY[key].series_id, wanted)
    ]
    return [found for found in series if found]


def _may_be_headings(cells: Row) -> bool:
    return any(label_of(cell).startswith("obsvalue") for cell in cells)


def _code(cell: object) -> str:
    return text_of(cell).partition(": ")[0].strip()


def _code_columns(headings: Row) -> dict[str, int]:
    """Find each code's column: `MEASURE` and not the label in `Measure`, or else the first."""
    codes = [_code(heading) for heading in headings]
    columns: dict[str, int] = {}
    for position in sorted(range(len(codes)), key=lambda at: not codes[at].isupper()):
        columns.setdefault(label_of(codes[position]), position)
    return columns


def _rows_by_key(sheet: Sheet, header: SdmxHeader) -> dict[str, list[int]]:
    """Group rows by a key such as `ABS:CPI 1.10001.10.50.Q`, whatever the dataflow's version."""
    headings = sheet.rows[header.row]
    in_capitals = _code(headings[header.period]).isupper()
    before_period = [
        position
        for label, position in header.columns.items()
        if position < header.period
        and label not in _NOT_DIMENSIONS
        and (_code(headings[position]).isupper() or not in_capitals)
    ]
    ours = {
        f"ABS:{dataflow}": [header.columns.get(label_of(name)) for name in names]
        for dataflow, names in DIMENSIONS.items()
    }
    action = header.columns.get("action")
    rows: dict[str, list[int]] = defaultdict(list)
    for row in range(len(sheet.rows)):
        if not _is_observation(sheet, header, row) or _code_at(sheet, row, action) == _DELETED:
            continue
        dataflow = _code_at(sheet, row, header.dataflow).partition("(")[0].strip()
        codes = (_code_at(sheet, row, at) or "?" for at in ours.get(dataflow, before_period))
        rows[f"{dataflow} {'.'.join(codes)}".strip()].append(row)
    return rows


def _code_at(sheet: Sheet, row: int, column: int | None) -> str:
    # A data frame that has been through floats writes the code 20 as 20.0.
    return "" if column is None else _code(sheet.cell(row, column)).upper().removesuffix(".0")


def _is_observation(sheet: Sheet, header: SdmxHeader, row: int) -> bool:
    """Tell an observation from a title, a note, or the headings of a second pasted export."""
    period, value = sheet.cell(row, header.period), sheet.cell(row, header.value)
    if _may_be_headings(sheet.rows[row]):
        if _code_columns(sheet.rows[row]) != header.columns:
            raise sheet.fault(
                row, "a second table with other columns starts here. Give each its own file."
            )
        return False
    return bool(text_of(period) or text_of(value))


def _name_keys(keys: list[str], header: SdmxHeader) -> str:
    named = ", ".join(key[:60] or "(no key)" for key in keys[:_MOST_KEYS_NAMED])
    if len(keys) > _MOST_KEYS_NAMED:
        named += f" and {len(keys) - _MOST_KEYS_NAMED:,} more"
    if header.dataflow is None:
        named += " (there is no DATAFLOW or STRUCTURE_ID column to say whose they are)"
    return named


def _require_whole_last_row(sheet: Sheet, header: SdmxHeader) -> None:
    """Refuse a download that is cut inside its last number, which would read as a smaller one."""
    last = len(sheet.rows) - 1
    cells, above = sheet.rows[last], sheet.rows[last - 1]
    starts_alike = bool(cells and above) and text_of(cells[0]) == text_of(above[0])
    is_short = len(cells) <= header.value + 1 and len(cells) < len(above)
    if is_short and (starts_alike or last == header.row + 1):
        raise sheet.fault(
            last,
            "the file stops partway through this row, like a truncated download. "
            "Download it again.",
        )


def _read_series(
    sheet: Sheet, header: SdmxHeader, series: ApiSeries, rows: list[int], notices: list[str]
) -> FileSeries | None:
    periods: list[Row] = [[] for _ in sheet.rows]
    for row in rows:
        _require_unsplit_value(sheet, header, row)
        period = sheet.cell(row, header.period)
        periods[row] = [_code(period) if isinstance(period, str) else period]
    stamps = read_periods(replace(sheet, rows=periods), rows, 0, notices)
    by_row = dict(zip(rows, stamps, strict=True))
    frequency = BY_ID[series.series_id].frequency
    column = SeriesColumn(
        series.series_id, header.value, rows, by_row, is_tidy=True, stated_frequency=frequency
    )
    found = read_column(sheet, column, notices)
    stated = _stated_multiplier(sheet, header, series, rows)
    if found is None or stated is None or stated == series.multiplier:
        return found
    spec, shift = BY_ID[series.series_id], stated - series.multiplier
    # A multiplier of 0 may mean "not stated", so it counts only if the values bear it out.
    if stated == 0 and found.values.between(*spec.plausible).any():
        return found
    notices.append(
        f"{sheet.place}: {spec.series_id} has UNIT_MULT {stated}, so it is multiplied by "
        f"{10.0**shift:g} to give {spec.unit}."
    )
    values = found.values * 10**shift if shift > 0 else found.values / 10**-shift
    return replace(found, values=values)


def _require_unsplit_value(sheet: Sheet, header: SdmxHeader, row: int) -> None:
    """Refuse an unquoted 3,4 or 693,772, which spills into the next column."""
    headings, spill = sheet.rows[header.row], text_of(sheet.cell(row, header.value + 1))
    takes_digits = header.value + 1 in (
        header.columns.get("unitmult"),
        header.columns.get("decimals"),
    )
    may_be_spill = len(sheet.rows[row]) > len(headings) or not takes_digits
    if sheet.separator and may_be_spill and re.fullmatch(r"[0-9]+(\.[0-9]+)?", spill):
        raise sheet.fault(
            row,
            f"the value looks split over two columns, {shown(sheet.cell(row, header.value))} and "
            f"{spill!r}. Write numbers with a decimal point and no thousands separators.",
        )


def _stated_multiplier(
    sheet: Sheet, header: SdmxHeader, series: ApiSeries, rows: list[int]
) -> int | None:
    column = header.columns.get("unitmult")
    stated = {code: row for row in rows if (code := _code_at(sheet, row, column))}
    powers = {str(power): power for power in range(_LARGEST_MULTIPLIER + 1)}
    read = {powers.get(re.sub(r"[.,]0+$", "", code)) for code in stated}
    if len(read) > 1 or None in read:
        raise sheet.fault(
            max(stated.values()),
            f"{series.series_id} has UNIT_MULT {' and '.join(map(shown, list(stated)[:3]))}, where "
            "one power of ten is expected. Export it again.",
        )
    return next(iter(read), None)
