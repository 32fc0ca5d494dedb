"""The RBA's `smp-forecast-archive.xlsx` has the forecasts of each Statement on Monetary Policy.

It has a sheet for each variable, a column for each round, and a row for each June and December
quarter. That layout is known only from other clients' code, so a sheet that departs from it is
refused, and nothing is guessed.
"""

import re

import pandas as pd

from macro_assets.common.errors import InputError
from macro_assets.forecasting.variables import HEADLINES
from macro_assets.sources.readers.blocks import is_spelled_period
from macro_assets.sources.readers.numbers import parse_number
from macro_assets.sources.readers.outside.cells import read_quarters, read_rates
from macro_assets.sources.readers.outside.forecasters import RBA
from macro_assets.sources.readers.outside.rba_rounds import (
    last_published,
    require_each_quarter_once,
    round_dates,
)
from macro_assets.sources.readers.periods import parse_period
from macro_assets.sources.readers.results import ARCHIVE_NOTE, FORECAST_COLUMNS, OutsideTable
from macro_assets.sources.readers.sheet import ID_LABELS, Sheet, label_of, shown

_HEADER_ROWS = 20
_LONGEST_HORIZON = 16
"""The RBA forecasts about ten quarters ahead, so a value further out than this is misplaced."""
_LEAST_PEAK = 0.2
"""A sheet whose values all lie below this holds fractions, and not per cent."""
_VARIABLES = {
    "inflation": ("tmi", r"trimmedmean"),
    "headline_inflation": ("cpi", r"consumerpriceindex"),
    "wage_growth": ("n?wpi", r"(nominal)?wagepriceindex(?!real)"),
    "unemployment": ("ur", r"unemploymentrate"),
    "gdp_growth": ("rgdp", r"(real)?(grossdomesticproduct|gdp)(?!per|deflator)"),
    "cash_rate": ("cr", r"cashrate"),
    "consumption_growth": ("rhfce", r"(real)?household(final)?consumption"),
    "dwelling_investment_growth": ("rdi", r"(real)?dwellinginvestment"),
    "business_investment_growth": ("rbi", r"(real)?businessinvestment"),
    "public_demand_growth": ("rpd", r"(real)?publicdemand"),
    "exports_growth": ("exp", r"(real)?exports"),
    "imports_growth": ("imp", r"(real)?imports"),
    "household_income_growth": ("rhdi", r"realhouseholddisposableincome"),
    "saving_ratio": ("hsr", r"householdsavings?rat"),
    "employment_growth": ("emp", r"employment(?!to)"),
    "real_wage_growth": ("rwpi", r"realwagepriceindex|wagepriceindexreal"),
}
"""Each variable has a sheet with this name, whose title starts in this way."""
ARCHIVE_VARIABLES = tuple(name for name in _VARIABLES if name in HEADLINES)
"""A notice says if the sheet of one of these is missing."""
_OTHER_SHEETS = {"hur", "gdpphw", "rmtpgdp"}
"""These hold other variables, whose titles may start like ours."""
_OTHER_MEASURES = re.compile(r"yearaverage|annualaverage|nonfarm|percapita")
_REMEDY = "Use the file as it was published, or type the forecasts into a CSV file."


def read_smp_archive(sheet: Sheet, notices: list[str]) -> list[OutsideTable] | None:
    """Return the RBA's forecasts in one sheet, or None if the sheet has another layout."""
    found = _find_header(sheet)
    if found is None:
        return None
    header, period_column = found
    variable = _variable_of(sheet, header)
    if variable is None:
        return []
    rows = [
        row
        for row in range(header + 1, len(sheet.rows))
        if any(map(parse_number, sheet.rows[row][period_column + 1 :]))
    ]
    quarters = read_quarters(sheet, rows, period_column, notices)
    require_each_quarter_once(sheet, quarters)
    entries = []
    for column, date in round_dates(sheet, header, period_column, notices).items():
        for row, value in read_rates(sheet, rows, column, variable, notices).items():
            if (quarters[row] - pd.Period(date, "Q")).n > _LONGEST_HORIZON:
                raise sheet.fault(
                    row,
                    f"{quarters[row]} is too far ahead for the round of {date:%Y-%m}. {_REMEDY}",
                )
            # A round starts with the latest outcome, which is no forecast.
            if quarters[row] > last_published(variable, date):
                entries.append((RBA, date, variable, quarters[row], value, ARCHIVE_NOTE))
    frame = pd.DataFrame(entries, columns=FORECAST_COLUMNS)
    if frame.empty:
        raise sheet.fault(header, f"no round has a value for a quarter ahead of it. {_REMEDY}")
    if frame["value"].abs().max() < _LEAST_PEAK:
        raise sheet.fault(rows[0], "the values look like fractions. Give per cent, such as 3.6.")
    return [OutsideTable("forecasts", frame, sheet.file)]


def is_from_archive(table: OutsideTable) -> bool:
    return table.kind == "forecasts" and bool((table.rows["note"] == ARCHIVE_NOTE).any())


def _find_header(sheet: Sheet) -> tuple[int, int] | None:
    """Find the row of rounds. A statistical table has such a row too, but also one of IDs."""
    top = sheet.rows[:_HEADER_ROWS]
    if {label_of(cell) for cells in top for cell in cells[:3]} & {*ID_LABELS, "frequency"}:
        return None
    fewest_rounds = 1 if _named_by(sheet) else 2
    for row, cells in enumerate(top):
        for column, cell in enumerate(cells[:3]):
            rounds = {parse_period(each) for each in cells[column + 1 :] if is_spelled_period(each)}
            if label_of(cell).startswith("publicationdate") and len(rounds) >= fewest_rounds:
                return row, column
    return None


def _named_by(sheet: Sheet) -> set[str]:
    title = label_of(sheet.title)
    return {name for name, (code, _) in _VARIABLES.items() if re.fullmatch(code, title)}


def _variable_of(sheet: Sheet, header: int) -> str | None:
    """Return the variable that the sheet's name or title gives, or None if it is not read."""
    if label_of(sheet.title) in _OTHER_SHEETS:
        return None
    headings = [cell for cells in sheet.rows[:header] for cell in cells if label_of(cell)]
    title = label_of(headings[0]) if headings else ""
    by_name = _named_by(sheet)
    by_title = {name for name, (_, start) in _VARIABLES.items() if re.match(start, title)}
    is_another_measure = any(_OTHER_MEASURES.search(label_of(each)) for each in headings)
    if by_name and (by_title - by_name or is_another_measure):
        raise InputError(
            f"{sheet.place} should hold {by_name.pop()}, but is headed "
            f"{', '.join(map(shown, headings))}. {_REMEDY}"
        )
    if not sheet.title and not by_title:
        raise InputError(
            f"{sheet.file} is one sheet of the RBA's forecast archive, and names no variable that "
            "is read. Supply the whole workbook."
        )
    return None if is_another_measure else next(iter(by_name or by_title), None)
