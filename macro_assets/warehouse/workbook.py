"""Tables as one Excel workbook. Text is written as text, never as a formula or a link."""

from collections.abc import Mapping, Sequence
from datetime import date, datetime
from pathlib import Path
from typing import Any

import pandas as pd
import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from macro_assets.common.errors import InputError
from macro_assets.common.files import replacing
from macro_assets.common.text import spreadsheet_safe

MOST_ROWS = 1_048_575
_LONGEST_SHEET_NAME = 31
_STYLES: dict[str, dict[str, Any]] = {
    "heading": {"bold": True, "bottom": 1},
    "date": {"num_format": "yyyy-mm-dd"},
    "time": {"num_format": "yyyy-mm-dd hh:mm:ss"},
    # Excel's own hidden apostrophe, which keeps a cell text even after it is edited.
    "quoted": {"quote_prefix": True},
}


def write_workbook(
    tables: Mapping[str, pd.DataFrame], about: Sequence[str], path: Path, banner: str = ""
) -> None:
    """`about` fills the first sheet. A `banner` heads every printed page, and reddens the tabs."""
    for name, rows in tables.items():
        if len(rows) > MOST_ROWS:
            raise InputError(
                f"{name} has {len(rows):,} rows, more than a worksheet holds. Export one vintage, "
                "or use --format parquet."
            )
    with replacing(path) as partial:
        workbook = xlsxwriter.Workbook(partial, {"in_memory": True})
        styles = {name: workbook.add_format(style) for name, style in _STYLES.items()}
        for name, rows in {"about": pd.DataFrame({about[0]: about[1:]}), **tables}.items():
            sheet = workbook.add_worksheet(name[:_LONGEST_SHEET_NAME])
            _fill(sheet, rows, styles)
            if name != "about":
                sheet.autofilter(0, 0, len(rows), len(rows.columns) - 1)
            if banner:
                sheet.set_header(banner)
                sheet.set_tab_color("red")
        try:
            workbook.close()
        except FileCreateError as error:
            raise error.args[0] from None  # the OSError, which the command line explains


def _fill(sheet: Any, rows: pd.DataFrame, styles: Mapping[str, Any]) -> None:
    sheet.freeze_panes(1, 0)
    for column, name in enumerate(rows.columns):
        sheet.write_string(0, column, name, styles["heading"])
        cells = rows[name].reset_index(drop=True).dropna()
        widest = max((len(each) for each in cells.head(200) if isinstance(each, str)), default=9)
        is_time = pd.api.types.is_datetime64_dtype(cells)
        sheet.set_column(column, column, 19 if is_time else min(max(widest, len(name)) + 3, 100))
        for row, value in zip(cells.index + 1, cells.tolist(), strict=True):
            if isinstance(value, bool):
                sheet.write_boolean(row, column, value)
            elif isinstance(value, float | int) and abs(value) != float("inf"):
                sheet.write_number(row, column, value)
            elif isinstance(value, date):
                style = styles["time" if isinstance(value, datetime) else "date"]
                sheet.write_datetime(row, column, value, style)
            else:
                _write_text(sheet, row, column, str(value), styles["quoted"])


def _write_text(sheet: Any, row: int, column: int, text: str, quoted: Any) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        text += " "  # XlsxWriter would take it for its own rich text, and not escape it
    sheet.write_string(row, column, text, None if spreadsheet_safe(text) == text else quoted)
