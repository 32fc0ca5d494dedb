"""An archive of ABS releases has the headings vintage, series_id, period and value.

Each vintage is the day on which the archive took a series. Its newest quarter is a first print.
"""

import pandas as pd

from macro_assets.sources.readers.numbers import read_numbers
from macro_assets.sources.readers.outside.cells import read_dates, require_plausible
from macro_assets.sources.readers.periods import read_periods
from macro_assets.sources.readers.results import FORECAST_COLUMNS, OutsideTable
from macro_assets.sources.readers.sheet import Sheet, label_of, spec_of, text_of

_HEADINGS = ["vintage", "seriesid", "period", "value"]
_VARIABLES = {
    "gdp_volume": "gdp_growth",
    "trimmed_mean_index": "inflation",
    "headline_cpi": "headline_inflation",
    "monthly_unemployment_rate": "unemployment",
}


def is_an_archive(sheet: Sheet) -> bool:
    """Tell whether a figure differs between vintages. If none does, the file is plain data."""
    if not sheet.rows or list(map(label_of, sheet.rows[0])) != _HEADINGS:
        return False
    cells = pd.DataFrame([row[:4] for row in sheet.rows[1:] if len(row) > 3], columns=_HEADINGS)
    distinct = cells.groupby(["seriesid", "period"], sort=False).nunique()
    return bool((distinct > 1).all(axis=1).any())


def read_first_prints(sheet: Sheet, notices: list[str]) -> OutsideTable:
    """Return each variable's newest quarter in the first vintage that has it."""
    specs = {row: spec_of(sheet.cell(row, 1)) for row in range(1, len(sheet.rows))}
    entries = []
    for name, variable in _VARIABLES.items():
        if not (rows := [row for row, spec in specs.items() if spec and spec.name == name]):
            continue
        series_id, frequency = text_of(sheet.cell(rows[0], 1)), "M" if "monthly" in name else "Q"
        stamps = dict(zip(rows, read_periods(sheet, rows, 2, notices), strict=True))
        values = read_numbers(sheet, rows, 3, series_id, None, notices, remarks_allowed=False)
        vintages: dict[pd.Timestamp, dict[pd.Period, float]] = {}
        last_rows = {}
        for row, date in read_dates(sheet, list(values), 0, notices).items():
            period = pd.Period(year=stamps[row].year, month=stamps[row].month, freq=frequency)
            if vintages.setdefault(date, {}).setdefault(period, values[row]) != values[row]:
                raise sheet.fault(row, "this vintage has another value for it. Keep one of them.")
            last_rows[date] = row
        for date in sorted(vintages):
            quarter, figure = _newest(pd.Series(vintages[date]).sort_index(), variable)
            if pd.notna(figure):
                require_plausible(sheet, {last_rows[date]: figure}, variable)
                entries.append(("abs", date, variable, quarter, figure, ""))
    notices.append(
        f"{sheet.place} gives several vintages of one figure, so it is read as first prints for "
        "the record, and enters no model."
    )
    prints = pd.DataFrame(entries, columns=FORECAST_COLUMNS).drop_duplicates(["variable", "period"])
    return OutsideTable("first_prints", prints, sheet.file)


def _newest(values: pd.Series, variable: str) -> tuple[pd.Period, float]:
    """Return the last quarter and its figure, which is NaN if the vintage lacks a part of it."""
    quarter = values.index[-1].asfreq("Q")
    if variable == "unemployment":
        months = pd.period_range(end=quarter.asfreq("M", "end"), periods=3)
        return quarter, values.reindex(months).mean(skipna=False)
    growth = 100 * (values.iloc[-1] / values.reindex([quarter - 4]).iloc[0] - 1)
    return quarter, round(growth, 1) if variable == "inflation" else growth
