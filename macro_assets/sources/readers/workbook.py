"""Read the sheets of an .xlsx or .xls workbook with calamine."""

import io
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from typing import cast
from zipfile import ZipFile

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum

from macro_assets.common.errors import InputError
from macro_assets.sources import limits
from macro_assets.sources.readers.sheet import Row, Sheet
from macro_assets.sources.readers.xlsx import counts_from_1904, survey_xlsx

_TIME_IN_HEADER = 10
_XLS_1904 = bytes.fromhex("2200 0200 0100 0e00 0200")
"""These bytes are the Date1904 record, switched on, and the start of the one that follows it."""


def damaged(name: str, kind: str) -> InputError:
    return InputError(
        f"{name} is a truncated download or a damaged {kind}, and cannot be opened. "
        "Download or save it again."
    )


def workbook_sheets(name: str, content: bytes, package: ZipFile | None) -> Iterator[Sheet]:
    """Yield the worksheets. `package` is an .xlsx opened as a zip, and None for an .xls."""
    with _failures_named(name):
        corrections = survey_xlsx(name, package) if package else {}
        content = _with_agreeing_headers(content, package) if package else content
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        from_1904 = counts_from_1904(package) if package else _XLS_1904 in content
    for listed in workbook.sheets_metadata:
        if listed.typ != SheetTypeEnum.WorkSheet:
            continue
        with _failures_named(name):
            grid = workbook.get_sheet_by_name(listed.name)
            last_row, last_column = grid.end or (0, 0)
            limits.enforce_extent(f"{name}, sheet {listed.name},", last_row + 1, last_column + 1)
            rows = cast(list[Row], grid.to_python(skip_empty_area=False))
        for (row, column), text in corrections.get(listed.name, {}).items():
            rows.extend([] for _ in range(row + 1 - len(rows)))
            rows[row].extend([""] * (column + 1 - len(rows[row])))
            rows[row][column] = text
        yield Sheet(name, listed.name, rows, counts_from_1904=from_1904)


def _with_agreeing_headers(content: bytes, package: ZipFile) -> bytes:
    """Make a zip's two dates for each part agree. Some of the RBA's differ, and calamine minds."""
    mended = bytearray(content)
    for part in package.infolist():
        year, month, day, hour, minute, second = part.date_time
        time, date = hour << 11 | minute << 5 | second // 2, (year - 1980) << 9 | month << 5 | day
        struct.pack_into("<HH", mended, part.header_offset + _TIME_IN_HEADER, time, date)
    return bytes(mended)


@contextmanager
def _failures_named(name: str) -> Iterator[None]:
    try:
        yield
    except PasswordError as error:
        raise InputError(f"{name} is protected by a password. Save a copy without one.") from error
    except (InputError, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:
        # A panic in calamine's Rust code is not an Exception, and its class cannot be imported.
        if isinstance(error, Exception) or type(error).__name__ == "PanicException":
            raise damaged(name, "workbook") from error
        raise
