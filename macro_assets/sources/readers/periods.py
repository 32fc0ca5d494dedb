"""Parse periods as people write them. What one cell leaves open, the rest of its column settles."""

import calendar
import re
from collections.abc import Sequence
from datetime import date, datetime, timedelta
from functools import lru_cache
from itertools import pairwise, takewhile
from typing import Literal, NamedTuple

from macro_assets.sources.readers.sheet import Sheet, shown, text_of

Spelling = Literal["day", "month", "quarter", "year", "either_order"]


class ParsedPeriod(NamedTuple):
    """A quarter is stamped with its last month and a year with June."""

    year: int
    month: int
    day: int
    spelling: Spelling
    """`either_order` is 03/06/2025 before it is settled, held as if the day came first."""


class DayAndTime(NamedTuple):
    day: object
    """This is the cell without its time."""
    time: timedelta
    offset: timedelta | None
    """This is how far the cell's zone is ahead of UTC, if it names one."""


REMEDY = "Write periods like 2025Q4, 2025-12 or 2025-12-31."
YEARS = range(1800, 2200)
_EXCEL_EPOCH = date(1899, 12, 30)
_EPOCH_1904 = date(1904, 1, 1)
_EXCEL_SERIALS = range(3_000, 80_000)
_LAST_TWO_DIGIT_YEAR = 2049
_MONTH_EDGES = (1, 28, 29, 30, 31)

_MONTH_NAMES = "january february march april may june july august september october november \
december"
_MONTHS = {
    spelling: number
    for number, name in enumerate(_MONTH_NAMES.split(), start=1)
    for spelling in (name, name[:3], name[:4])
}
_PARTS = {
    "Y": r"(?P<year>[0-9]{4})",
    "y": r"(?P<year>[0-9]{4}|[0-9]{2})",
    "m": r"(?P<month>[0-9]{1,2})",
    "mm": r"(?P<month>[0-9]{2})",
    "name": r"(?P<name>[a-z]{3,9})",
    "d": r"(?P<day>[0-9]{1,2})(?:st|nd|rd|th)?",
    "dd": r"(?P<day>[0-9]{2})",
    "q": r"(?P<quarter>[1-4])",
    "s": r"[-/., ]{1,3}",
    "gap": r"[-/.,:_ ]{0,3}",
}
_FORMS: tuple[tuple[Spelling, str], ...] = (
    ("quarter", "{Y}{gap}q0?{q}"),
    ("quarter", "q{q}{gap}{y}"),
    ("quarter", "{q}q{gap}{y}"),
    ("quarter", "{name}{gap}(?:quarter|qtr){gap}{y}"),
    ("month", "{Y}{gap}m{m}"),
    ("month", "{Y}[-/]{mm}"),
    ("month", "{m}[-/]{Y}"),
    ("month", "{name}{gap}{y}"),
    ("month", "{Y}{gap}{name}"),
    ("month", "{Y}{mm}"),
    ("day", "{Y}{s}{m}{s}{d}"),
    ("day", "{Y}{mm}{dd}"),
    ("day", "{Y}{s}{name}{s}{d}"),
    ("day", "{d}{gap}{name}{gap}{y}"),
    ("day", "{name}{s}{d}{s}{y}"),
    ("either_order", "{d}{s}{m}{s}{y}"),
    ("year", "(?:fy ?)?{Y}"),
)
_PATTERNS = [(spelling, re.compile(form.format(**_PARTS))) for spelling, form in _FORMS]
_TIME = re.compile(
    r"[t ](?P<hour>[0-9]{1,2}):(?P<minute>[0-9]{2})(?::[0-9]{2}(?:\.[0-9]+)?)?"
    r"(?: ?(?P<half>[ap])m)?"
    r" ?(?P<zone>z|utc|(?P<sign>[+-])(?P<hours>[0-9]{2}):?(?P<minutes>[0-9]{2}))?$"
)
_YEAR_AND_DIGIT = re.compile(r"(19|20)[0-9]{2}[1-4]")
_FINANCIAL_YEAR = re.compile(r"(?:fy ?)?([0-9]{4})[-/](?:[0-9]{2})?([0-9]{2})")


def parse_period(cell: object) -> ParsedPeriod | None:
    """Parse a cell, or return None if it is no period. Century and day order are left open."""
    if isinstance(cell, date):
        if isinstance(cell, datetime):
            # Spreadsheet arithmetic can leave a date a moment short of midnight.
            cell += timedelta(seconds=1) if cell.year in YEARS else timedelta()
        return ParsedPeriod(cell.year, cell.month, cell.day, "day") if cell.year in YEARS else None
    return _parse_text(cell if isinstance(cell, str) else text_of(cell))


@lru_cache(maxsize=20_000)
def _parse_text(cell: str) -> ParsedPeriod | None:
    text = text_of(cell).lower()
    if not 0 < len(text) < 40:
        return None
    if time := _TIME.search(text):
        if _is_australian_midnight_in_utc(text):
            return None
        text = text[: time.start()]
    if _is_serial(text):
        day = _EXCEL_EPOCH + timedelta(days=int(text))
        return ParsedPeriod(day.year, day.month, day.day, "day")
    for spelling, pattern in _PATTERNS:
        if (match := pattern.fullmatch(text)) and (stamp := _stamp(spelling, match.groupdict())):
            return stamp
    return _financial_year(text)


def split_time(cell: object) -> DayAndTime:
    if isinstance(cell, datetime):
        cell += timedelta(seconds=1) if cell.year in YEARS else timedelta()
        return DayAndTime(cell.date(), timedelta(hours=cell.hour, minutes=cell.minute), None)
    text = text_of(cell).lower()
    if not (time := _TIME.search(text)):
        return DayAndTime(cell, timedelta(), None)
    hour = int(time["hour"])
    if time["half"]:
        hour = hour % 12 + (12 if time["half"] == "p" else 0)
    offset = timedelta(hours=int(time["hours"] or 0), minutes=int(time["minutes"] or 0))
    return DayAndTime(
        text[: time.start()],
        timedelta(hours=hour, minutes=int(time["minute"])),
        (-offset if time["sign"] == "-" else offset) if time["zone"] else None,
    )


def _is_australian_midnight_in_utc(text: str) -> bool:
    """Recognise a time that is the next day in Australia, and so perhaps the next quarter."""
    time = _TIME.search(text)
    is_utc = time is not None and time["zone"] in ("z", "utc", "+00:00", "+0000")
    return bool(time and is_utc and 12 < int(time["hour"]) < 17)


def _is_serial(text: str) -> bool:
    return bool(re.fullmatch("[0-9]{4,5}", text)) and int(text) in _EXCEL_SERIALS


def _stamp(spelling: Spelling, parts: dict[str, str]) -> ParsedPeriod | None:
    year, day = int(parts["year"]), int(parts.get("day", 1))
    if "name" in parts:
        month = _MONTHS.get(parts["name"], 0)
    else:
        month = 3 * int(parts["quarter"]) if "quarter" in parts else int(parts.get("month", 6))
    possible = _exists(year, month, day) or (
        spelling == "either_order" and _exists(year, day, month)
    )
    if not possible or (len(parts["year"]) == 4 and year not in YEARS):
        return None
    return None if spelling == "quarter" and month % 3 else ParsedPeriod(year, month, day, spelling)


def _exists(year: int, month: int, day: int) -> bool:
    return 1 <= month <= 12 and 1 <= day <= calendar.monthrange(year or 2000, month)[1]


def _financial_year(text: str) -> ParsedPeriod | None:
    match = _FINANCIAL_YEAR.fullmatch(text)
    if match and int(match[1]) in YEARS and (int(match[1]) + 1) % 100 == int(match[2]):
        return ParsedPeriod(int(match[1]) + 1, 6, 1, "year")
    return None


def read_periods(
    sheet: Sheet, rows: Sequence[int], column: int, notices: list[str]
) -> list[ParsedPeriod]:
    """Return the settled period of each row, or raise at the first that has none."""
    cells = [sheet.cell(row, column) for row in rows]
    stamps = []
    for row, cell in zip(rows, cells, strict=True):
        if (stamp := parse_period(cell)) is None:
            if _is_australian_midnight_in_utc(text_of(cell).lower()):
                raise sheet.fault(
                    row,
                    f"{shown(cell)} is in the time zone UTC, and looks like midnight of the next "
                    f"day in Sydney, so its period is unclear. {REMEDY}",
                )
            cause = f"{shown(cell)} is not a period" if text_of(cell) else "the period is missing"
            raise sheet.fault(row, f"{cause}. {REMEDY} Delete the row if it is not an observation.")
        if sheet.counts_from_1904 and _is_serial(text_of(cell)):
            day = _EPOCH_1904 + timedelta(days=int(text_of(cell)))
            stamp = ParsedPeriod(day.year, day.month, day.day, "day")
        stamps.append(stamp)

    if cells and all(_YEAR_AND_DIGIT.fullmatch(text_of(cell)) for cell in cells):
        raise sheet.fault(
            rows[0], f"{shown(cells[0])} could be a quarter or a spreadsheet's date. {REMEDY}"
        )
    # 2010-11 is November, unless it stands among financial years.
    years = list(takewhile(bool, (_financial_year(text_of(cell).lower()) for cell in cells)))
    if len(years) == len(cells) > 1:
        return [year for year in years if year]
    if any(stamp.spelling == "either_order" for stamp in stamps):
        stamps = _settle_day_order(sheet, rows, cells, stamps, notices)
    if any(stamp.year < 100 for stamp in stamps):
        stamps = _settle_centuries(sheet, rows, cells, stamps, notices)
    return stamps


def _settle_day_order(
    sheet: Sheet,
    rows: Sequence[int],
    cells: list[object],
    stamps: list[ParsedPeriod],
    notices: list[str],
) -> list[ParsedPeriod]:
    open_ = {at: stamp for at, stamp in enumerate(stamps) if stamp.spelling == "either_order"}
    day_first = next((at for at, stamp in open_.items() if stamp.day > 12), None)
    month_first = next((at for at, stamp in open_.items() if stamp.month > 12), None)
    if day_first is not None and month_first is not None:
        raise sheet.fault(
            rows[month_first],
            f"{shown(cells[month_first])} has the month first, but {shown(cells[day_first])} in "
            f"row {rows[day_first] + 1} has the day first. {REMEDY}",
        )
    swap = month_first is not None
    unsure = [at for at, stamp in open_.items() if stamp.day != stamp.month]
    if unsure and day_first is None and month_first is None:
        # Only one order can make every date the first of a month, as the ABS dates its periods.
        swap = all(stamp.month == 1 for stamp in open_.values())
        if not swap and any(stamp.day != 1 for stamp in open_.values()):
            raise sheet.fault(
                rows[unsure[0]],
                f"{shown(cells[unsure[0]])} could have the day or the month first. {REMEDY}",
            )
        if len({(stamp.month, stamp.day) for stamp in open_.values()}) == 1:
            notices.append(
                f"{sheet.at(rows[unsure[0]])}: read {shown(cells[unsure[0]])} with the "
                f"{'month' if swap else 'day'} first, as the first of a month."
            )
    settled = list(stamps)
    for at, (year, month, day, _) in open_.items():
        settled[at] = (
            ParsedPeriod(year, day, month, "day") if swap else ParsedPeriod(year, month, day, "day")
        )
    return settled


def _could_start_with_year(stamp: ParsedPeriod) -> bool:
    """Tell whether a date is like 25-12-31, more likely the end of 2025 than a day in 2031."""
    return stamp.spelling == "day" and stamp.year in _MONTH_EDGES and stamp.day not in _MONTH_EDGES


def _settle_centuries(
    sheet: Sheet,
    rows: Sequence[int],
    cells: list[object],
    stamps: list[ParsedPeriod],
    notices: list[str],
) -> list[ParsedPeriod]:
    """Complete two-digit years from row to row. CPI spans over a century, so no cut-off serves."""
    years = [stamps[0].year % 100]
    for before, after in pairwise(stamps):
        years.append(years[-1] + (after.year - before.year + 50) % 100 - 50)
    offsets = {
        stamp.year - year for stamp, year in zip(stamps, years, strict=True) if stamp.year > 99
    } or {(_LAST_TWO_DIGIT_YEAR - max(years)) // 100 * 100}
    short = next(at for at, stamp in enumerate(stamps) if stamp.year < 100)
    if all(_could_start_with_year(stamp) for stamp in stamps):
        raise sheet.fault(
            rows[0], f"{shown(cells[0])} could have the year first or last. Write years in full."
        )
    offset = offsets.pop()
    settled = [
        stamp._replace(year=year + offset) for stamp, year in zip(stamps, years, strict=True)
    ]
    if (
        offsets
        or any(abs(after - before) > 10 for before, after in pairwise(years))
        or not all(stamp.year in YEARS and _exists(*stamp[:3]) for stamp in settled)
    ):
        raise sheet.fault(
            rows[short], f"the century of {shown(cells[short])} is unclear. Write years in full."
        )
    notices.append(
        f"{sheet.place}: read two-digit years as {min(years) + offset} to {max(years) + offset}."
    )
    return settled
