"""The RBA's workbook of past forecasts has a sheet for each variable and a column for each round.

A column runs from history into forecast with nothing to mark the join, so the join is placed by
what the ABS had published when the round was made.
"""

import re

import numpy as np
import pandas as pd

from macro_assets.common.errors import InputError
from macro_assets.forecasting.variables import FROM_NATIONAL_ACCOUNTS
from macro_assets.sources.readers.blocks import is_spelled_period
from macro_assets.sources.readers.numbers import parse_number
from macro_assets.sources.readers.outside.cells import read_dates, read_quarters, read_rates
from macro_assets.sources.readers.outside.forecasters import RBA
from macro_assets.sources.readers.periods import parse_period
from macro_assets.sources.readers.results import FORECAST_COLUMNS, OutsideTable
from macro_assets.sources.readers.sheet import Sheet, label_of, text_of

_HEADER_ROWS = 20
_VARIABLES = {
    r"gdp1quarter": "gdp_growth_qq",
    r"underlying4quarter": "inflation",
    r"cpi4quarter": "headline_inflation",
    r"unemploymentrate(level|$)": "unemployment",
}
"""A variable is known by its sheet's name."""
ROUNDS_VARIABLES = tuple(_VARIABLES.values())
_ROUND_LABELS = {"source", "measure"}


def read_rba_rounds(sheet: Sheet, notices: list[str]) -> list[OutsideTable] | None:
    """Return each round's forecasts and history, or None if the sheet has another layout."""
    title = label_of(sheet.title)
    variable = next((name for start, name in _VARIABLES.items() if re.match(start, title)), None)
    found = _find_header(sheet, is_expected=variable is not None)
    if found is None:
        return None
    header, period_column = found
    if not sheet.title:
        raise InputError(
            f"{sheet.file} is one sheet of the RBA's past forecasts, and only the sheet's name "
            "says which variable it holds. Supply the whole workbook."
        )
    if variable is None:
        return []
    below = range(header + 1, len(sheet.rows))
    labelled = {label_of(sheet.cell(row, period_column)): row for row in below}
    rows = [
        row
        for row in below
        if label_of(sheet.cell(row, period_column)) not in _ROUND_LABELS
        and (
            parse_period(sheet.cell(row, period_column)) or any(map(parse_number, sheet.rows[row]))
        )
    ]
    quarters = read_quarters(sheet, rows, period_column, notices)
    require_each_quarter_once(sheet, quarters)

    entries = []
    for column, date in round_dates(sheet, header, period_column, notices).items():
        measure = text_of(sheet.cell(labelled["measure"], column)) if "measure" in labelled else ""
        rates = read_rates(sheet, rows, column, variable, notices)
        path = {quarters[row].ordinal: value for row, value in rates.items()}
        paths = {variable: path}
        if variable == "gdp_growth_qq":
            paths["gdp_growth"] = _year_ended(path)
        last_known = last_published(variable, date).ordinal
        entries += [
            (RBA, date, name, quarter, value, measure, quarter <= last_known)
            for name, values in paths.items()
            for quarter, value in values.items()
        ]
    frame = pd.DataFrame(entries, columns=[*FORECAST_COLUMNS, "known"])
    frame["period"] = pd.PeriodIndex.from_ordinals(frame["period"].to_numpy(int), freq="Q")
    known = frame.pop("known").to_numpy(bool)
    return [
        OutsideTable("forecasts", frame[~known], sheet.file),
        OutsideTable("history", frame[known], sheet.file),
    ]


def _find_header(sheet: Sheet, *, is_expected: bool) -> tuple[int, int] | None:
    for row, cells in enumerate(sheet.rows[:_HEADER_ROWS]):
        for column, cell in enumerate(cells[:3]):
            if label_of(cell) == "forecastdate" and parse_period(sheet.cell(row, column + 1)):
                return row, column
    # A sheet with the RBA's name and dates along its top is the RBA's, even without its label.
    top = sheet.rows[0][1:3] if sheet.rows else []
    return (0, 0) if is_expected and len(top) == 2 and all(map(is_spelled_period, top)) else None


def round_dates(
    sheet: Sheet, header: int, period_column: int, notices: list[str]
) -> dict[int, pd.Timestamp]:
    columns = [
        column
        for column in range(period_column + 1, max(map(len, sheet.rows)))
        if text_of(sheet.cell(header, column))
        or any(parse_number(sheet.cell(row, column)) for row in range(header, len(sheet.rows)))
    ]
    dates = read_dates(sheet.across(header), columns, 0, notices)
    if len(set(dates.values())) < len(dates):
        raise sheet.fault(
            header, "two rounds have the same date. Use the file as it was published."
        )
    return dates


def require_each_quarter_once(sheet: Sheet, quarters: dict[int, pd.Period]) -> None:
    seen = set()
    for row, quarter in quarters.items():
        if quarter in seen:
            raise sheet.fault(row, f"{quarter} is here twice. Use the file as it was published.")
        seen.add(quarter)


def last_published(variable: str, date: pd.Timestamp) -> pd.Period:
    """Return the last quarter out by `date`. Prices and jobs take a month, and GDP over two."""
    awaits_gdp = variable in FROM_NATIONAL_ACCOUNTS and date.month % 3 != 0
    return pd.Period(date, "Q") - (2 if awaits_gdp else 1)


def _year_ended(growth: dict[int, float]) -> dict[int, float]:
    """Compound quarterly growth over each run of four quarters."""
    year_ended = {}
    for quarter in growth:
        year = [growth.get(quarter - back) for back in range(4)]
        if None not in year:
            factor = np.prod(1 + np.array(year, float) / 100)
            year_ended[quarter] = round(100 * (float(factor) - 1), 4)
    return year_ended
