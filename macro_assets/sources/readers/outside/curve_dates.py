"""Find the column that dates a market curve, and read it as days in Sydney."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import pandas as pd

from macro_assets.sources.readers.blocks import is_spelled_period
from macro_assets.sources.readers.outside.cells import read_dates
from macro_assets.sources.readers.periods import parse_period, split_time
from macro_assets.sources.readers.sheet import Sheet, label_of, shown, text_of

_AUSTRALIAN_OFFSET = pd.Timedelta(hours=8)
_OF_OTHER_EVENTS = ("expir", "maturity", "meeting")


def read_sydney_days(
    sheet: Sheet, header: int, rows: Sequence[int], column: int, notices: list[str]
) -> dict[int, pd.Timestamp]:
    """Return each row's day in Sydney. A time's zone is in its cell, or else in the heading."""
    is_utc = label_of(sheet.cell(header, column)).endswith(("utc", "gmt"))
    parts = [split_time(sheet.cell(row, column)) for row in range(len(sheet.rows))]
    days = read_dates(replace(sheet, rows=[[each.day] for each in parts]), rows, 0, notices)
    for row in rows:
        _, time, offset = parts[row]
        offset = pd.Timedelta(0) if offset is None and is_utc else offset
        if offset is not None and offset < _AUSTRALIAN_OFFSET:
            moment = (days[row] + time - offset).tz_localize("UTC").tz_convert("Australia/Sydney")
            days[row] = moment.tz_localize(None).normalize()
    return days


def holds_days(sheet: Sheet, rows: Sequence[int], column: int) -> bool:
    stamps = (parse_period(split_time(sheet.cell(row, column)).day) for row in rows)
    days = sum(bool(stamp and stamp.spelling in ("day", "either_order")) for stamp in stamps)
    return 2 * days > len(rows)


def find_date_column(
    sheet: Sheet, header: int, months: Mapping[int, int], taken: Collection[int], notices: list[str]
) -> int | None:
    """Return the column that dates the curve under an unknown heading. `months` is by row."""
    found: list[int] = []
    unused: list[int] = []
    for column in range(max(map(len, sheet.rows))):
        days = {row: split_time(sheet.cell(row, column)).day for row in months}
        # A volume or an open interest can look like a spreadsheet's serial date.
        is_spelled = any(map(is_spelled_period, days.values()))
        if column in taken or not (is_spelled and holds_days(sheet, list(months), column)):
            continue
        if any(word in label_of(sheet.cell(header, column)) for word in _OF_OTHER_EVENTS):
            continue
        texts = {(months[row], text_of(day)) for row, day in days.items()}
        is_one_day = len({day for _, day in texts}) == 1
        has_several_curves = len(texts) > len(set(months.values()))
        (found if is_one_day or has_several_curves else unused).append(column)
    names = " and ".join(shown(sheet.cell(header, column)) for column in found or unused)
    if len(found) > 1:
        raise sheet.fault(header, f"{names} could each date the curve. Head one curve_date.")
    if found:
        notices.append(f"{sheet.place}: read the column {names} as the curve's date.")
    elif unused:
        notices.append(
            f"{sheet.place}: the days under {names} differ by contract, so the curve is read as "
            "undated. Add a column headed curve_date."
        )
    return found[0] if found else None
