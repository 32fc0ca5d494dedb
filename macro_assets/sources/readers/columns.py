"""Turn the cells that a layout has located into a dated series of numbers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from macro_assets.sources.catalog import BY_NAME
from macro_assets.sources.readers.frequency import frequency_of, period_index
from macro_assets.sources.readers.numbers import read_numbers
from macro_assets.sources.readers.periods import REMEDY, ParsedPeriod
from macro_assets.sources.readers.results import FileSeries
from macro_assets.sources.readers.sheet import DECISIONS_ID, Sheet, id_key, spec_of, text_of

Wanted = Mapping[str, str] | None
"""Each wanted ID is keyed by its `id_key`. None asks for every series."""

CASH_RATE_ID = BY_NAME["cash_rate_target"].series_id
_MOST_REPEATS = 3
DAYS_FOR_A_PERIOD = {1, 15, *range(26, 32)}
"""The last business day of a month can be as early as the 26th."""


@dataclass(frozen=True)
class SeriesColumn:
    series_id: str
    position: int
    rows: Sequence[int]
    stamps: Mapping[int, ParsedPeriod]
    is_tidy: bool = False
    unit: str = ""
    stated_frequency: str | None = None
    typed: bool = False


def wanted_id(cell: object, wanted: Wanted) -> str | None:
    """Return the ID in the catalogue's spelling, or None if it is blank or not wanted."""
    key = id_key(cell)
    if not key or (wanted is not None and key not in wanted):
        return None
    if spec := spec_of(cell):
        return spec.series_id
    if wanted is not None:
        return wanted[key]
    text = text_of(cell).rstrip("* ")
    # The publishers' codes are upper case; headings in words keep their spelling.
    return text.upper() if text.isalnum() and (text.islower() or not text.isalpha()) else text


def read_column(sheet: Sheet, column: SeriesColumn, notices: list[str]) -> FileSeries | None:
    """Return the series in one column, or None if it has no values."""
    name, spec = column.series_id, spec_of(column.series_id)
    numbers = read_numbers(
        sheet, column.rows, column.position, name, spec, notices, remarks_allowed=not column.is_tidy
    )
    if not numbers:
        return None
    rows = list(numbers)
    stamps = [column.stamps[row] for row in rows]
    frequency = frequency_of(stamps, column.stated_frequency, spec.frequency if spec else None)
    if name == DECISIONS_ID:
        # A decision on a month's last day, or two a month apart, would look like monthly data.
        frequency = "daily" if all(stamp.spelling == "day" for stamp in stamps) else "monthly"
    _require_one_kind_of_period(sheet, name, rows, stamps, frequency)
    if (column.is_tidy or column.typed) and spec and frequency != "daily":
        _require_dates_that_stand_for_periods(sheet, name, rows, stamps)
    if column.stated_frequency not in (None, frequency):
        notices.append(
            f"{sheet.place}: {name} is labelled {column.stated_frequency}, "
            f"but its dates are {frequency}."
        )
    values = pd.Series(list(numbers.values()), period_index(stamps, frequency), float, name)
    is_ours = spec or name == DECISIONS_ID
    places = dict(zip(values.index, map(sheet.at, rows), strict=True)) if is_ours else {}
    if not values.index.is_unique:
        values = _without_repeats(sheet, column, rows, values, notices)
    return FileSeries(
        name, values.sort_index(), frequency, sheet.file, column.unit, places, column.typed
    )


def _require_one_kind_of_period(
    sheet: Sheet, name: str, rows: list[int], stamps: list[ParsedPeriod], frequency: str
) -> None:
    """Refuse a year or a quarter among months, which would pass as one of the months."""
    for row, stamp in zip(rows, stamps, strict=True):
        if (stamp.spelling == "year" and frequency != "annual") or (
            stamp.spelling == "quarter" and frequency not in ("quarterly", "annual")
        ):
            raise sheet.fault(
                row,
                f"{name} has a {stamp.spelling} here, but shorter periods in other rows. "
                "Give the whole series at one frequency.",
            )


def _require_dates_that_stand_for_periods(
    sheet: Sheet, name: str, rows: list[int], stamps: list[ParsedPeriod]
) -> None:
    """Refuse a day within a month, as when a spreadsheet turns a typed Dec-25 into 25 December."""
    for row, (year, month, day, _) in zip(rows, stamps, strict=True):
        if day in DAYS_FOR_A_PERIOD:
            continue
        cause = f"so a spreadsheet may have changed it. {REMEDY}"
        if name == CASH_RATE_ID:
            cause = (
                f"but it is a month's average. Write its month like {year}-{month:02}. For a "
                f"decision, give {DECISIONS_ID} and the day on which it took effect."
            )
        raise sheet.fault(
            row,
            f"{name} is dated {year}-{month:02}-{day:02}, which is not the start, middle or end "
            f"of a month, {cause}",
        )


def _without_repeats(
    sheet: Sheet, column: SeriesColumn, rows: list[int], values: pd.Series, notices: list[str]
) -> pd.Series:
    if column.is_tidy:
        # R's readabs writes a series once for each table that it is in.
        is_copy = values.reset_index(name="value").duplicated().to_numpy()
        rows = [row for row, copy in zip(rows, is_copy, strict=True) if not copy]
        values = values[~is_copy]
        if values.index.is_unique:
            return values
    repeats = values.index.duplicated()
    second = int(repeats.argmax())
    period = values.index[second]
    first = int((values.index == period).argmax())
    cause = f"{column.series_id} has {period} twice, here and in row {rows[first] + 1}"
    disagreements = int((values.groupby(level=0).nunique() > 1).sum())
    if column.is_tidy or disagreements > _MOST_REPEATS:
        raise sheet.fault(rows[second], f"{cause}. Keep one row for each period.")
    others = f" So it is for {repeats.sum() - 1} more repeats." if repeats.sum() > 1 else ""
    notices.append(f"{sheet.at(rows[second])}: {cause}; the last value is used.{others}")
    return values[~values.index.duplicated(keep="last")]
