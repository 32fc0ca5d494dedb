"""Find the tables that have periods down the side and a series in each column.

The ABS and RBA label their header row `Series ID` or `Mnemonic`. The World Bank, the New York Fed
and PIE_RBAQ.CSV have no IDs, so the column headings serve.
"""

from dataclasses import dataclass

from macro_assets.sources.readers.numbers import is_missing, parse_number
from macro_assets.sources.readers.periods import parse_period
from macro_assets.sources.readers.sheet import (
    HEADER_SEARCH_ROWS,
    ID_LABELS,
    PERIOD_LABELS,
    Sheet,
    label_of,
    spec_of,
    text_of,
)

_METADATA_LABELS = {
    *("title", "description", "frequency", "type", "unit", "units", "source", "publicationdate"),
    *("lastupdated", "seriestype", "datatype", "collectionmonth", "seriesstart", "seriesend"),
    "noobs",
}
_INDEX_LABELS = frozenset({"dataitemdescription"})
"""This label marks the ABS's Index sheet, which lists IDs and dates but has no observations."""


@dataclass(frozen=True)
class Block:
    """A block is one table. A sheet has several where files were pasted one under another."""

    period_column: int
    header: int
    headings: dict[int, object]
    metadata: dict[str, int]
    """This gives the row of each label, such as `frequency`."""
    rows: list[int]
    has_ids: bool


def find_blocks(sheet: Sheet) -> list[Block]:
    if _find_label(sheet, _INDEX_LABELS):
        return []
    blocks = _blocks_under_ids(sheet) or _blocks_under_headings(sheet)
    if blocks and any(map(spec_of, blocks[0].headings.values())):
        _require_header_on_top(sheet, blocks[0])
    return [block for block in blocks if block.rows]


def _require_header_on_top(sheet: Sheet, block: Block) -> None:
    for row in range(block.header):
        cells = (sheet.cell(row, position) for position in block.headings)
        if is_spelled_period(sheet.cell(row, block.period_column)) and any(
            map(parse_number, cells)
        ):
            raise sheet.fault(
                row,
                f"this observation is above the headings in row {block.header + 1}, as if the "
                "sheet had been sorted. Use the file as it was published.",
            )


def _blocks_under_ids(sheet: Sheet) -> list[Block]:
    found = _find_label(sheet, ID_LABELS)
    if found is None:
        return []
    column = found[1]
    blocks: list[Block] = []
    metadata: dict[str, int] = {}
    for row in range(len(sheet.rows)):
        label = label_of(sheet.cell(row, column))
        if label in ID_LABELS:
            blocks.append(Block(column, row, _headings(sheet, row, column), metadata, [], True))
            metadata = {}
        elif label in _METADATA_LABELS:
            is_under_header = blocks and not blocks[-1].rows
            (blocks[-1].metadata if is_under_header else metadata)[label] = row
        elif blocks and _is_observation(sheet, row, column):
            blocks[-1].rows.append(row)
    return [block for block in blocks if not _is_list_of_ids(sheet, block)]


def _is_list_of_ids(sheet: Sheet, block: Block) -> bool:
    has_periods = any(parse_period(sheet.cell(row, block.period_column)) for row in block.rows)
    return not has_periods and not any(map(spec_of, block.headings.values()))


def _blocks_under_headings(sheet: Sheet) -> list[Block]:
    found = (
        _find_catalogue_heading(sheet)
        or _find_label(sheet, PERIOD_LABELS)
        or _find_heading_over_periods(sheet)
    )
    if found is None:
        return []
    header, column = found
    blocks = [Block(column, header, _headings(sheet, header, column), {}, [], False)]
    for row in range(header + 1, len(sheet.rows)):
        block = blocks[-1]
        if _is_observation(sheet, row, column):
            block.rows.append(row)
        elif block.rows and (
            any(map(spec_of, sheet.rows[row])) or label_of(sheet.cell(row, column)) in PERIOD_LABELS
        ):
            blocks.append(Block(column, row, _headings(sheet, row, column), {}, [], False))
        elif not block.rows:
            # The World Bank puts units in brackets, and steps some headings down over several rows.
            for position, heading in _headings(sheet, row, column).items():
                if text_of(heading).startswith("("):
                    block.metadata.setdefault("unit", row)
                else:
                    block.headings.setdefault(position, heading)
    for block in blocks:
        for position, heading in list(block.headings.items()):
            cells = (sheet.cell(row, position) for row in block.rows)
            if not spec_of(heading) and not any(map(parse_number, cells)):
                del block.headings[position]
    return [block for block in blocks if block.headings and _is_dated(sheet, block)]


def _is_dated(sheet: Sheet, block: Block) -> bool:
    dated = sum(bool(parse_period(sheet.cell(row, block.period_column))) for row in block.rows)
    return 2 * dated > len(block.rows) or any(map(spec_of, block.headings.values()))


def _find_label(sheet: Sheet, labels: frozenset[str]) -> tuple[int, int] | None:
    """Return the row and column of the first of the labels that has a heading beside it."""
    for row, cells in enumerate(sheet.rows[:HEADER_SEARCH_ROWS]):
        for column, cell in enumerate(cells):
            if label_of(cell) in labels and _headings(sheet, row, column):
                return row, column
    return None


def _find_catalogue_heading(sheet: Sheet) -> tuple[int, int] | None:
    for row, cells in enumerate(sheet.rows[:HEADER_SEARCH_ROWS]):
        if any(map(parse_number, cells)) or not any(map(spec_of, cells)):
            continue
        labelled = [at for at, cell in enumerate(cells) if label_of(cell) in PERIOD_LABELS]
        first = _first_period(sheet, row + 1) or _first_of_years(sheet, row + 1)
        column = labelled[0] if labelled else first[1] if first else None
        if column is not None and any(map(spec_of, _headings(sheet, row, column).values())):
            return row, column
    return None


def _find_heading_over_periods(sheet: Sheet) -> tuple[int, int] | None:
    first = _first_period(sheet, 0)
    if first is None:
        return None
    start, column = first
    return next(((row, column) for row in range(start) if _headings(sheet, row, column)), None)


def _first_period(sheet: Sheet, start: int) -> tuple[int, int] | None:
    for row, cells in enumerate(sheet.rows[start : start + HEADER_SEARCH_ROWS], start):
        for column, cell in enumerate(cells):
            if is_spelled_period(cell) and any(map(parse_number, cells)):
                return row, column
    return None


def _first_of_years(sheet: Sheet, start: int) -> tuple[int, int] | None:
    """Find three years running in the first column, as in the World Bank's annual prices."""
    rows = range(start, min(len(sheet.rows), start + HEADER_SEARCH_ROWS))
    stamps = [parse_period(sheet.cell(row, 0)) for row in rows]
    years = [stamp.year if stamp and stamp.spelling == "year" else 0 for stamp in stamps]
    for at, year in enumerate(years):
        if year and years[at : at + 3] == [year, year + 1, year + 2]:
            return start + at, 0
    return None


def is_spelled_period(cell: object) -> bool:
    """Tell whether a cell is a period that cannot also be a number, as a year or serial can."""
    return bool(parse_period(cell)) and not parse_number(cell)


def _headings(sheet: Sheet, row: int, period_column: int) -> dict[int, object]:
    return {
        position: cell
        for position, cell in enumerate(sheet.rows[row])
        if position != period_column
        and not is_missing(cell)
        and label_of(cell) not in PERIOD_LABELS
    }


def _is_observation(sheet: Sheet, row: int, period_column: int) -> bool:
    """Tell whether a row has a period, or numbers without one, which are refused and not lost."""
    cell = sheet.cell(row, period_column)
    if parse_period(cell):
        return True
    if text_of(cell).startswith("#") and text_of(cell).strip("#") and sheet.separator:
        return text_of(cell).isupper()  # #REF! is a lost period; anything else is a comment.
    return any(parse_number(cell) for cell in sheet.rows[row] if cell != "")
