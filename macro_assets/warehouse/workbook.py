"""Tables as one Excel workbook. Text is written as text, never as a formula or a link."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from functools import cache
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
_NAVY = "#12344D"
_LOOKS: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 14, "font_color": _NAVY},
    "subtitle": {"bold": True, "font_color": _NAVY},
    "warning": {"bold": True, "font_color": "#B42318", "text_wrap": True, "valign": "top"},
    "paragraph": {"text_wrap": True, "valign": "top"},
    "heading": {"bold": True, "font_color": "white", "bg_color": _NAVY, "text_wrap": True},
    "quiet": {"font_color": "#52606D", "font_size": 9, "text_wrap": True, "valign": "top"},
    "body": {},
    "forecast": {"bg_color": "#E8F2F9"},
}
_PROSE_COLUMNS, _COLUMN_WIDTH, _LINE_HEIGHT = 9, 13, 15


@dataclass(frozen=True)
class Row:
    cells: Sequence[Any]
    look: str = "body"
    """This is one of _LOOKS. A row of prose has one cell, which spans the sheet."""


@dataclass(frozen=True)
class OutputSheet:
    """This sheet is laid out for people, and comes before the tables."""

    name: str
    rows: Sequence[Row]
    digits: int = 2
    """This many decimals are shown, though the cells keep every digit."""
    label_width: int = 11
    frozen_rows: int = 0


def write_workbook(
    tables: Mapping[str, pd.DataFrame],
    about: Sequence[str],
    path: Path,
    banner: str = "",
    front: Sequence[OutputSheet] = (),
) -> None:
    """Write `front`, `about` and the tables. A `banner` heads printed pages and reddens the tabs.

    Beside front sheets, a table with no rows is hidden: programs still find it.
    """
    for name, rows in tables.items():
        if len(rows) > MOST_ROWS:
            raise InputError(
                f"{name} has {len(rows):,} rows, more than a worksheet holds. Export one vintage, "
                "or use --format parquet."
            )
    with replacing(path) as partial:
        workbook = xlsxwriter.Workbook(partial, {"in_memory": True})
        styles = {name: workbook.add_format(style) for name, style in _STYLES.items()}
        for each in front:
            _lay_out(workbook, each)
        for name, rows in {"about": pd.DataFrame({about[0]: about[1:]}), **tables}.items():
            sheet = workbook.add_worksheet(name[:_LONGEST_SHEET_NAME])
            _fill(sheet, rows, styles)
            if name != "about":
                sheet.autofilter(0, 0, len(rows), len(rows.columns) - 1)
            if front and rows.empty:
                sheet.hide()
        for sheet in workbook.worksheets() if banner else ():
            sheet.set_header("&C" + banner.replace("&", "&&"))  # & starts a code, here "centre"
            sheet.set_tab_color("red")
        try:
            workbook.close()
        except FileCreateError as error:
            raise error.args[0] from None  # the OSError, which the command line explains


def _lay_out(workbook: Any, given: OutputSheet) -> None:
    sheet = workbook.add_worksheet(given.name)
    sheet.hide_gridlines(2)
    sheet.set_landscape()
    sheet.set_paper(9)  # A4
    sheet.fit_to_pages(1, 0)
    sheet.set_column(0, 0, given.label_width)
    sheet.set_column(1, max(_PROSE_COLUMNS, *(len(x.cells) for x in given.rows)), _COLUMN_WIDTH)
    if given.frozen_rows:
        sheet.freeze_panes(given.frozen_rows, 1)

    @cache
    def style(look: str, align: str, shown: str = "General") -> Any:
        return workbook.add_format(_LOOKS[look] | {"align": align, "num_format": shown})

    for number, row in enumerate(given.rows):
        if row.look in ("warning", "paragraph"):
            sheet.merge_range(number, 0, number, _PROSE_COLUMNS - 1, "", style(row.look, "left"))
            letters = given.label_width + (_PROSE_COLUMNS - 1) * _COLUMN_WIDTH
            sheet.set_row(number, _LINE_HEIGHT * (len(row.cells[0]) // letters + 1) + 3)
        for column, value in enumerate(row.cells):
            align = "right" if column else "left"
            if isinstance(value, str):
                sheet.write_string(number, column, _literal(value), style(row.look, align, "@"))
            elif pd.isna(value):
                sheet.write_blank(number, column, None, style(row.look, align))
            elif isinstance(value, date):
                sheet.write_datetime(number, column, value, style(row.look, align, "mmm-yyyy"))
            else:
                shown = f"#,##0.{'0' * given.digits}"
                sheet.write_number(number, column, value, style(row.look, align, shown))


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
                text = str(value)
                style = None if spreadsheet_safe(text) == text else styles["quoted"]
                sheet.write_string(row, column, _literal(text), style)


def _literal(text: str) -> str:
    """Pad text that XlsxWriter would take for its own rich text, and not escape."""
    return f"{text} " if text.startswith("<r>") and text.endswith("</r>") else text
