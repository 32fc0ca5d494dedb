"""Read what the layouts of forecasts and curves share: headings, dates, quarters and rates."""

from collections.abc import Mapping, Sequence

import pandas as pd

from macro_assets.forecasting.variables import PLAUSIBLE
from macro_assets.sources.readers.columns import DAYS_FOR_A_PERIOD
from macro_assets.sources.readers.numbers import read_numbers
from macro_assets.sources.readers.periods import ParsedPeriod, read_periods
from macro_assets.sources.readers.sheet import Sheet, label_of, shown


def find_columns(sheet: Sheet, row: int, headings: Mapping[str, Sequence[str]]) -> dict[str, int]:
    """Return the column of each role that the row has a heading for, by its first spelling."""
    labels = [label_of(cell) for cell in sheet.rows[row]]
    found = {}
    for role, spellings in headings.items():
        if label := next((each for each in spellings if each in labels), None):
            found[role] = labels.index(label)
    return found


def require_distinct_headings(sheet: Sheet, row: int, columns: Mapping[str, int]) -> None:
    labels = [label_of(cell) for cell in sheet.rows[row]]
    for column in columns.values():
        if labels.count(labels[column]) > 1:
            name = shown(sheet.cell(row, column))
            raise sheet.fault(row, f"two columns are headed {name}. Rename or delete one.")


def read_dates(
    sheet: Sheet, rows: Sequence[int], column: int, notices: list[str]
) -> dict[int, pd.Timestamp]:
    """Return the date in each row. A month stands for its first day."""
    dates = {}
    for row, stamp in zip(rows, read_periods(sheet, rows, column, notices), strict=True):
        if stamp.spelling in ("quarter", "year"):
            raise sheet.fault(
                row, f"{shown(sheet.cell(row, column))} is not a date. Write it like 2026-02-03."
            )
        dates[row] = pd.Timestamp(stamp.year, stamp.month, stamp.day)
    return dates


def read_quarters(
    sheet: Sheet, rows: Sequence[int], column: int, notices: list[str]
) -> dict[int, pd.Period]:
    quarters = {}
    for row, stamp in zip(rows, read_periods(sheet, rows, column, notices), strict=True):
        if not _stands_for_a_quarter(stamp):
            raise sheet.fault(
                row, f"{shown(sheet.cell(row, column))} is not a quarter. Write it like 2026Q2."
            )
        quarters[row] = pd.Period(year=stamp.year, month=stamp.month, freq="Q")
    return quarters


def _stands_for_a_quarter(stamp: ParsedPeriod) -> bool:
    if stamp.spelling == "year":
        return False
    is_first_day = stamp.spelling == "day" and stamp.month % 3 == 1 and stamp.day == 1
    return is_first_day or (stamp.month % 3 == 0 and stamp.day in DAYS_FOR_A_PERIOD)


def read_rates(
    sheet: Sheet, rows: Sequence[int], column: int, variable: str, notices: list[str]
) -> dict[int, float]:
    """Return the value in each row that has one, in per cent."""
    values = read_numbers(sheet, rows, column, variable, None, notices, remarks_allowed=False)
    require_plausible(sheet, values, variable)
    return values


def require_plausible(sheet: Sheet, values: Mapping[int, float] | pd.Series, variable: str) -> None:
    low, high = PLAUSIBLE[variable]
    for row, value in values.items():
        if not low <= value <= high:
            raise sheet.fault(
                row,
                f"{variable} is {value:.10g}, outside the plausible {low:g} to {high:g}. "
                "Give it in per cent, such as 3.6.",
            )


def without_repeats(
    sheet: Sheet, frame: pd.DataFrame, key: Sequence[str], what: str
) -> pd.DataFrame:
    """Drop repeats that agree and refuse those that do not. `frame` is indexed by sheet row."""
    distinct = frame.drop_duplicates([*key, "value"])
    repeats = distinct.duplicated(list(key))
    if repeats.any():
        raise sheet.fault(
            int(repeats.idxmax()),
            f"an earlier row gives another value for the same {what}. Keep one of them.",
        )
    return distinct.reset_index(drop=True)
