"""Read one forecast a row, under the headings source, forecast_date, variable, period and value.

R's readrba writes the RBA's forecasts in much the same layout, with its own names.
"""

import re

import pandas as pd

from macro_assets.forecasting.variables import (
    DETAIL_VARIABLES,
    FROM_NATIONAL_ACCOUNTS,
    PLAUSIBLE,
    VARIABLES,
)
from macro_assets.sources.readers.blocks import is_spelled_period
from macro_assets.sources.readers.numbers import parse_number
from macro_assets.sources.readers.outside import cells
from macro_assets.sources.readers.outside.forecasters import RBA, one_spelling
from macro_assets.sources.readers.periods import parse_period
from macro_assets.sources.readers.results import FORECAST_COLUMNS, OutsideTable
from macro_assets.sources.readers.sheet import HEADER_SEARCH_ROWS, Sheet, label_of, shown, text_of
from macro_assets.sources.readers.tidy import notice_commented_rows, require_unsplit_value

_HEADINGS = {
    "source": ("source", "forecaster"),
    "forecast_date": ("forecastdate",),
    "variable": ("variable", "series", "archivesheet"),
    "period": ("period", "quarter", "date"),
    "value": ("value",),
}
_VARIABLES = {label_of(name): name for name in PLAUSIBLE} | {
    label_of(other): name
    for name, each in VARIABLES.items()
    if each.plausible
    for other in (each.label, each.short_label, *each.other_names)
}
_MAIN = [name for name in PLAUSIBLE if name not in DETAIL_VARIABLES]
_READRBA_HEADINGS = {"yearqtr", "seriesdesc"}
_MAY_BE_NEAR_ZERO = (*FROM_NATIONAL_ACCOUNTS, "employment_growth", "real_wage_growth")
_SMALLEST = 0.1
"""A rate below this may be a fraction, as a spreadsheet saves 3.8% as 0.038."""
_MOST_NAMED = 5
_LONGEST_HORIZON = 60
"""A forecast more than this many quarters ahead has a mistyped year."""


def read_tidy_forecasts(sheet: Sheet, notices: list[str]) -> list[OutsideTable] | None:
    """Read a tidy table of forecasts, or return None if the sheet has another layout."""
    found = _find_header(sheet)
    if found is None:
        return None
    header, columns = found
    # In readrba, `source` is who publishes the outcome.
    is_readrba = _is_readrba(sheet, header)
    rows_by_variable = _rows_by_variable(sheet, header, columns, notices)
    rows = sorted(row for each in rows_by_variable.values() for row in each)
    dates = cells.read_dates(sheet, rows, columns["forecast_date"], notices)
    quarters = cells.read_quarters(sheet, rows, columns["period"], notices)

    entries, outcomes, blank = {}, [], set(rows)
    for variable, its_rows in rows_by_variable.items():
        rates = cells.read_rates(sheet, its_rows, columns["value"], variable, notices)
        blank -= rates.keys()
        sources = {row: RBA if is_readrba else _source(sheet, row, columns) for row in rates}
        if not is_readrba:
            _require_per_cent(sheet, columns["value"], variable, rates, sources)
        for row, value in rates.items():
            horizon = (quarters[row] - pd.Period(dates[row], "Q")).n
            if horizon > _LONGEST_HORIZON:
                raise sheet.fault(
                    row, f"{quarters[row]} is decades after {dates[row].date()}. Correct the year."
                )
            if horizon < (-2 if variable in FROM_NATIONAL_ACCOUNTS else -1):
                outcomes.append(row)
                continue
            entries[row] = (sources[row], dates[row], variable, quarters[row], value, "")
    if blank:
        notices.append(f"{sheet.at(min(blank))}: {len(blank)} of the forecasts have no value.")
    if outcomes:
        notices.append(
            f"{sheet.at(min(outcomes))}: left out {len(outcomes)} rows for quarters that were "
            "already published at their forecast date."
        )
    frame = pd.DataFrame.from_dict(entries, orient="index", columns=FORECAST_COLUMNS).sort_index()
    names = frame.sort_values("forecast_date", kind="stable")["source"]
    frame["source"] = frame["source"].map(one_spelling(names, notices))
    if "gdp_growth_qq" in rows_by_variable and not is_readrba:
        notices.append(
            f"{sheet.place}: quarterly GDP growth is not published or shown beside ours. Give the "
            "year-ended rate, as gdp_growth."
        )
    key = ("source", "forecast_date", "variable", "period")
    frame = cells.without_repeats(sheet, frame, key, "source, date, variable and quarter")
    return [OutsideTable("forecasts", frame, sheet.file, typed=not is_readrba)]


def _find_header(sheet: Sheet) -> tuple[int, dict[str, int]] | None:
    for row in range(min(len(sheet.rows), HEADER_SEARCH_ROWS)):
        columns = cells.find_columns(sheet, row, _HEADINGS)
        if "forecast_date" not in columns or len(columns) < len(_HEADINGS) - 1:
            continue
        optional = {"source"} if _is_readrba(sheet, row) else set()
        if lacking := _HEADINGS.keys() - columns.keys() - optional:
            raise sheet.fault(
                row,
                f"there is no column headed {lacking.pop()}. A table of forecasts has the "
                f"headings {','.join(_HEADINGS)}.",
            )
        cells.require_distinct_headings(sheet, row, columns)
        return row, columns
    return None


def _is_readrba(sheet: Sheet, header: int) -> bool:
    return any(label_of(cell) in _READRBA_HEADINGS for cell in sheet.rows[header])


def _require_per_cent(
    sheet: Sheet, column: int, variable: str, rates: dict[int, float], sources: dict[int, str]
) -> None:
    """Refuse fractions. Growth and gaps do pass near zero, so there a whole path must be tiny."""
    for row, value in rates.items():
        if not 0 < abs(value) < _SMALLEST or text_of(sheet.cell(row, column)).endswith("%"):
            continue
        path = [rate for at, rate in rates.items() if sources[at] == sources[row]]
        is_tiny = max(map(abs, path)) < _SMALLEST and (len(path) > 1 or variable == "gdp_growth")
        if is_tiny or variable not in _MAY_BE_NEAR_ZERO:
            raise sheet.fault(
                row,
                f"{variable} is {value:g}, which looks like a fraction. Give it in per cent, as "
                f"{100 * value:g}. If so small a rate is meant, write {value:g}%.",
            )


def _rows_by_variable(
    sheet: Sheet, header: int, columns: dict[str, int], notices: list[str]
) -> dict[str, list[int]]:
    labels = [label_of(cell) for cell in sheet.rows[header]]
    rows: dict[str, list[int]] = {}
    unknown, commented = [], []
    is_readrba = _is_readrba(sheet, header)  # which leaves some of its variables unnamed
    for row, its_cells in enumerate(sheet.rows):
        spelling = sheet.cell(row, columns["variable"])
        variable = _VARIABLES.get(label_of(spelling))
        if not (variable or _holds_a_forecast(its_cells)):
            continue
        if re.match("#(?![0-9])", text_of(its_cells[0])):  # `#1 Economics` is a name
            commented.append(row)
            continue
        if variable == "gdp_growth" and "gdp1quarterchange" in map(label_of, its_cells):
            variable = "gdp_growth_qq"  # readrba's older rounds, under the same name
        if variable:
            require_unsplit_value(sheet, labels, columns["value"], row)
            rows.setdefault(variable, []).append(row)
        elif (label_of(spelling) or is_readrba) and parse_period(
            sheet.cell(row, columns["period"])
        ):
            unknown.append(shown(spelling))
        elif row > header:
            raise sheet.fault(
                row, "this row is not in the same columns as the header. Retype it to match."
            )
    notice_commented_rows(sheet, commented, notices)
    if names := list(dict.fromkeys(unknown)):
        more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
        notices.append(
            f"{sheet.place}: ignored the variables {', '.join(names[:_MOST_NAMED])}{more}. "
            f"Those that are read are {', '.join(_MAIN)}, and the details in docs/what-if.md."
        )
    return rows


def _holds_a_forecast(row: list[object]) -> bool:
    """Tell a forecast, even one that was never split into cells, from a title or a note."""
    filled = [cell for cell in row if text_of(cell)]
    if len(filled) != 1:
        return any(map(parse_period, filled)) and any(map(parse_number, filled))
    words = re.split(r"[,;|\s]+", text_of(filled[0]))
    names_a_variable = any(label_of(word) in _VARIABLES for word in words)
    return names_a_variable and len(words) <= 8 and sum(map(is_spelled_period, words)) > 1


def _source(sheet: Sheet, row: int, columns: dict[str, int]) -> str:
    name = text_of(sheet.cell(row, columns["source"]))
    if not name:
        raise sheet.fault(row, "the source is missing. Name the forecaster in every row.")
    return name
