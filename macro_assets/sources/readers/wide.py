"""Read a table with a series in each column, which is every publisher's layout."""

from macro_assets.sources.readers.blocks import Block, is_spelled_period
from macro_assets.sources.readers.columns import SeriesColumn, Wanted, read_column, wanted_id
from macro_assets.sources.readers.frequency import STATED
from macro_assets.sources.readers.ids import notice_unknown_ids, suggestion
from macro_assets.sources.readers.numbers import parse_number
from macro_assets.sources.readers.periods import REMEDY, ParsedPeriod, parse_period, read_periods
from macro_assets.sources.readers.results import FileSeries
from macro_assets.sources.readers.sheet import (
    ID_LABELS,
    PERIOD_LABELS,
    Sheet,
    label_of,
    shown,
    spec_of,
    text_of,
)


def read_block(sheet: Sheet, block: Block, wanted: Wanted, notices: list[str]) -> list[FileSeries]:
    chosen = {
        position: series_id
        for position, heading in block.headings.items()
        if (series_id := wanted_id(heading, wanted))
    }
    if not block.metadata:
        # A typed table's other columns were meant to be read too, if any heading is like ours.
        headings = [text_of(heading) for heading in block.headings.values()]
        if wanted is not None and (chosen or any(map(suggestion, headings))):
            notice_unknown_ids(sheet, headings, wanted, notices)
    if not chosen:
        return []
    require_no_spill(sheet, block)
    _require_one_period_a_row(sheet, block)
    rows = [
        row
        for row in block.rows
        if parse_period(sheet.cell(row, block.period_column))
        or any(parse_number(sheet.cell(row, position)) for position in chosen)
    ]
    stamps = dict(zip(rows, read_periods(sheet, rows, block.period_column, notices), strict=True))
    series = []
    # Catalogue series first: their plausible ranges may settle the sheet's decimal mark.
    for position, series_id in sorted(chosen.items(), key=lambda item: not spec_of(item[1])):
        frequency = STATED.get(label_of(metadata_of(sheet, block, position, "frequency")))
        unit = text_of(metadata_of(sheet, block, position, "unit", "units"))
        column = SeriesColumn(
            series_id, position, rows, stamps, False, unit, frequency, typed=not block.metadata
        )
        if found := read_column(sheet, column, notices):
            series.append(found)
            stated = parse_number(metadata_of(sheet, block, position, "noobs")).get(".", 0)
            if spec_of(series_id) and stated > len(found.values):
                notices.append(
                    f"{sheet.place}: {series_id} has {len(found.values)} values, but its header "
                    f"says {stated:g}. The file was cut short or edited."
                )
    return series


def metadata_of(sheet: Sheet, block: Block, position: int, *labels: str) -> object:
    rows = [block.metadata[label] for label in labels if label in block.metadata]
    return sheet.cell(rows[0], position) if rows else ""


def require_no_spill(sheet: Sheet, block: Block) -> None:
    """Refuse an unquoted 1,234, which pushes every later value under the wrong heading."""
    if not sheet.separator:
        return
    width = 1 + max(at for at, cell in enumerate(sheet.rows[block.header]) if text_of(cell))
    width = max(width, 1 + max(block.headings), 1 + block.period_column)
    for row in block.rows:
        for cell in sheet.rows[row][width:]:
            if cell != "" and parse_number(cell):
                raise sheet.fault(
                    row,
                    f"{shown(cell)} stands beyond the last heading, so the columns may have "
                    "shifted. Write numbers with a decimal point and no thousands separators, "
                    "and give each column a heading.",
                )


def _require_one_period_a_row(sheet: Sheet, block: Block) -> None:
    """Refuse two tables side by side, where the second would take the first one's periods."""
    for position in range(max(block.headings)):
        heading = label_of(sheet.cell(block.header, position))
        is_labelled = heading in PERIOD_LABELS or heading in ID_LABELS
        if position == block.period_column or (heading and not is_labelled):
            continue
        for row in block.rows:
            ours, other = sheet.cell(row, block.period_column), sheet.cell(row, position)
            if is_labelled and text_of(other) and not parse_period(other) and _is_year(ours):
                raise sheet.fault(row, f"the period is split over two columns. {REMEDY}")
            is_period = is_labelled or is_spelled_period(other)
            if is_period and not _may_coincide(parse_period(ours), parse_period(other)):
                raise sheet.fault(
                    row,
                    f"there are two periods, {shown(ours)} and {shown(other)}. Keep one column of "
                    "periods, and put each table on a sheet of its own.",
                )


def _is_year(cell: object) -> bool:
    stamp = parse_period(cell)
    return stamp is not None and stamp.spelling == "year"


def _may_coincide(first: ParsedPeriod | None, second: ParsedPeriod | None) -> bool:
    if first is None or second is None:
        return True
    if first.year % 100 != second.year % 100:
        return False
    spellings = {first.spelling, second.spelling}
    if "quarter" in spellings:
        return (first.month - 1) // 3 == (second.month - 1) // 3
    return "year" in spellings or first.month == second.month
