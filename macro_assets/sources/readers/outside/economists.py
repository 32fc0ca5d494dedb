"""RBA table J1 surveys market economists, for forecasts and for estimates such as the NAIRU."""

import re

import pandas as pd

from macro_assets.sources.readers.blocks import Block, find_blocks
from macro_assets.sources.readers.numbers import parse_number
from macro_assets.sources.readers.outside import cells
from macro_assets.sources.readers.outside.forecasters import MARKET_ECONOMISTS
from macro_assets.sources.readers.periods import parse_period
from macro_assets.sources.readers.results import FORECAST_COLUMNS, OutsideTable
from macro_assets.sources.readers.sheet import ID_LABELS, Sheet, id_key, label_of, text_of
from macro_assets.sources.readers.wide import metadata_of, require_no_spill

_HEADER_ROWS = 40
_TARGET_ID = re.compile(r"j[a-z]+tqf")
_MEDIANS = {"jcrfmed": "cash_rate", "jhifmed": "headline_inflation", "jwpigfmed": "wage_growth"}
_VARIABLES = {
    r"cashrate": "cash_rate",
    r"(underlying|trimmedmean)inflation": "inflation",
    r"headline(cpi)?inflation": "headline_inflation",
    r"wages?growth|wagepriceindex|wpi": "wage_growth",
    r"unemployment": "unemployment",
    r"(real)?gdpgrowth": "gdp_growth",
}
"""A median whose ID is not known is told by the start of its column's title."""
_STAR_VARIABLES = {
    "jsvnemed": "nairu",
    "jsvnniremed": "neutral_rate_nominal",
    "jsvpgdpemed": "potential_growth",
    "jsvogmed": "output_gap",
}
"""These are the IDs of the medians of the star variables, which have no target quarter."""
_OUTPUT_GAP_LAG = 2
"""The gap is for the newest National Accounts, this many quarters before the survey's own."""


def read_economists(sheet: Sheet, notices: list[str]) -> list[OutsideTable] | None:
    """Return the median forecasts, or None if the sheet has another layout."""
    if not _has_target_quarters(sheet):
        return None
    tables = []
    for block in find_blocks(sheet):
        target = next((at for at in block.headings if _is_target(sheet, block, at)), None)
        medians = {at: name for at in block.headings if (name := _median_of(sheet, block, at))}
        if target is None:
            continue
        _notice_unread(sheet, block, medians, notices)
        if not medians:
            continue
        require_no_spill(sheet, block)
        rows = [row for row in block.rows if any(parse_number(c) for c in sheet.rows[row])]
        dates = cells.read_dates(sheet, rows, block.period_column, notices)
        quarters = cells.read_quarters(sheet, rows, target, notices)
        for column, variable in medians.items():
            values = cells.read_rates(sheet, rows, column, variable, notices)
            tables.append(_table(sheet, variable, dates, quarters, values))
    return tables


def read_star_variables(sheet: Sheet, notices: list[str]) -> list[OutsideTable] | None:
    """Return the median estimates, or None if the sheet has another layout."""
    if not any(label_of(c) in _STAR_VARIABLES for row in sheet.rows[:_HEADER_ROWS] for c in row):
        return None
    tables = []
    for block in find_blocks(sheet):
        require_no_spill(sheet, block)
        rows = [row for row in block.rows if any(parse_number(c) for c in sheet.rows[row])]
        dates = cells.read_dates(sheet, rows, block.period_column, notices)
        ids = {column: id_key(heading) for column, heading in block.headings.items()}
        medians = {at: _STAR_VARIABLES[key] for at, key in ids.items() if key in _STAR_VARIABLES}
        _notice_unread(sheet, block, medians, notices)
        for column, variable in medians.items():
            lag = _OUTPUT_GAP_LAG if variable == "output_gap" else 0
            quarters = {row: pd.Period(date, "Q") - lag for row, date in dates.items()}
            values = cells.read_rates(sheet, rows, column, variable, notices)
            tables.append(_table(sheet, variable, dates, quarters, values))
    return tables or None


def _notice_unread(sheet: Sheet, block: Block, read: dict[int, str], notices: list[str]) -> None:
    unread = [
        text_of(heading)
        for column, heading in block.headings.items()
        if column not in read
        and (
            id_key(heading).endswith("med")
            or label_of(metadata_of(sheet, block, column, "title")).endswith("median")
        )
    ]
    if unread:
        notices.append(f"{sheet.place}: skipped {', '.join(unread)}, of no variable that is read.")
    elif not read:
        notices.append(f"{sheet.place} has no median, which is all that is read from the survey.")


def _table(
    sheet: Sheet,
    variable: str,
    dates: dict[int, pd.Timestamp],
    quarters: dict[int, pd.Period],
    values: dict[int, float],
) -> OutsideTable:
    entries = {
        row: (MARKET_ECONOMISTS, dates[row], variable, quarters[row], value, "median")
        for row, value in values.items()
    }
    frame = pd.DataFrame.from_dict(entries, orient="index", columns=FORECAST_COLUMNS)
    key = ("forecast_date", "period")
    frame = cells.without_repeats(sheet, frame, key, "survey and target quarter")
    return OutsideTable("forecasts", frame, sheet.file)


def _has_target_quarters(sheet: Sheet) -> bool:
    top = sheet.rows[:_HEADER_ROWS]
    has_ids = any(label_of(cell) in ID_LABELS for row in top for cell in row)
    return has_ids and any(
        label_of(cell) == "targetquarter" or _TARGET_ID.fullmatch(label_of(cell))
        for row in top
        if not any(map(parse_period, row[:1]))
        for cell in row
    )


def _is_target(sheet: Sheet, block: Block, column: int) -> bool:
    title = label_of(metadata_of(sheet, block, column, "title"))
    return title == "targetquarter" or bool(_TARGET_ID.fullmatch(id_key(block.headings[column])))


def _median_of(sheet: Sheet, block: Block, column: int) -> str | None:
    if variable := _MEDIANS.get(id_key(block.headings[column])):
        return variable
    title = label_of(metadata_of(sheet, block, column, "title"))
    description = label_of(metadata_of(sheet, block, column, "description"))
    if not title.endswith("median") or re.search(
        "yearaverage|quarterlygrowth", title + description
    ):
        return None
    return next((name for start, name in _VARIABLES.items() if re.match(start, title)), None)
