"""Tables as one Excel workbook. Text is written as text, never as a formula or a link."""

import io
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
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
_PROSE_COLUMNS, _COLUMN_WIDTH, _LINE_HEIGHT = 9, 15, 15
_WIDEST_COLUMN = 45


@dataclass(frozen=True)
class Row:
    cells: Sequence[Any]
    look: str = "body"
    """This is one of _LOOKS. A row of prose has one cell, which spans the sheet."""


@dataclass(frozen=True)
class SheetLine:
    """It draws one column between two rows, against the dates in the first column."""

    name: str | int
    """A user's text might be taken for a formula, so give the column that holds it instead."""
    column: int
    first_row: int
    last_row: int
    colour: str
    is_dashed: bool = False


@dataclass(frozen=True)
class SheetChart:
    title: str
    sheet: str
    lines: Sequence[SheetLine]
    first_year: int
    last_year: int


@dataclass(frozen=True)
class OutputSheet:
    """This sheet is laid out for people, and comes before the tables."""

    name: str
    rows: Sequence[Row]
    digits: int = 2
    """This many decimals are shown, though the cells keep every digit. A Decimal shows its own."""
    label_width: int = 11
    frozen_rows: int = 0
    charts: Sequence[SheetChart] = ()
    logo: bytes | None = None


@contextmanager
def _creating(path: Path, banner: str) -> Iterator[Any]:
    """A `banner` heads printed pages and reddens the tabs."""
    with replacing(path) as partial:
        workbook = xlsxwriter.Workbook(partial, {"in_memory": True})
        yield workbook
        for sheet in workbook.worksheets() if banner else ():
            sheet.set_header("&C" + banner.replace("&", "&&"))  # & starts a code, here "centre"
            sheet.set_tab_color("red")
        try:
            workbook.close()
        except FileCreateError as error:
            raise error.args[0] from None  # the OSError, which the command line explains


def write_sheets(sheets: Sequence[OutputSheet], path: Path, banner: str = "") -> None:
    with _creating(path, banner) as workbook:
        for each in sheets:
            _lay_out(workbook, each)


def write_workbook(
    tables: Mapping[str, pd.DataFrame],
    about: Sequence[str],
    path: Path,
    banner: str = "",
    front: Sequence[OutputSheet] = (),
) -> None:
    """Write `front`, `about` and the tables.

    Beside front sheets, a table with no rows is hidden: programs still find it.
    """
    for name, rows in tables.items():
        if len(rows) > MOST_ROWS:
            raise InputError(
                f"{name} has {len(rows):,} rows, more than a worksheet holds. Export one vintage, "
                "or use --format parquet."
            )
    with _creating(path, banner) as workbook:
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
        _make_room(sheet, given)
    for place, chart in enumerate(given.charts):
        offsets = {"x_offset": 490 * (place % 3), "y_offset": 330 * (place // 3)}
        sheet.insert_chart(2, 0, _drawn(workbook, chart), offsets)
    if given.logo:
        picture = {"image_data": io.BytesIO(given.logo), "x_scale": 0.25, "y_scale": 0.25}
        sheet.insert_image(0, _PROSE_COLUMNS, "logo.png", picture)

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
                shown = "d mmm yyyy" if isinstance(value, datetime) else "mmm-yyyy"
                sheet.write_datetime(number, column, value, style(row.look, align, shown))
            else:
                digits = (
                    -int(value.as_tuple().exponent) if isinstance(value, Decimal) else given.digits
                )
                shown = f"#,##0.{'0' * digits}"
                sheet.write_number(number, column, value, style(row.look, align, shown))


def _make_room(sheet: Any, given: OutputSheet) -> None:
    """Widen columns to their text, and heighten the headings, which not every reader does."""
    headings, body = given.rows[1 : given.frozen_rows], given.rows[given.frozen_rows :]
    for column, cells in enumerate(zip(*(row.cells for row in body), strict=True)):
        widest = max((len(each) for each in cells if isinstance(each, str)), default=0)
        if column and widest > _COLUMN_WIDTH - 2:
            sheet.set_column(column, column, min(widest + 2, _WIDEST_COLUMN))
    for number, row in enumerate(headings, start=1):
        lines = max(len(textwrap.wrap(each, _COLUMN_WIDTH)) for each in row.cells)
        sheet.set_row(number, _LINE_HEIGHT * max(lines, 1))


def _drawn(workbook: Any, given: SheetChart) -> Any:
    """A scatter chart lets each line have dates of its own."""
    chart = workbook.add_chart({"type": "scatter", "subtype": "straight"})
    for line in given.lines:
        look = {"color": line.colour, "width": 1.25, "dash_type": "dash"}
        name = line.name if isinstance(line.name, str) else [given.sheet, line.first_row, line.name]
        chart.add_series(
            {
                "name": name,
                "categories": [given.sheet, line.first_row, 0, line.last_row, 0],
                "values": [given.sheet, line.first_row, line.column, line.last_row, line.column],
                "line": look if line.is_dashed else {"color": line.colour, "width": 2},
            }
        )
    chart.set_title({"name": given.title, "name_font": {"size": 11, "color": _NAVY}})
    years = {"min": date(given.first_year, 1, 2), "max": date(given.last_year + 1, 1, 1)}
    chart.set_x_axis(years | {"num_format": "yyyy", "major_unit": 365.25, "label_position": "low"})
    grid = {"visible": True, "line": {"color": "#D9DEE3"}}
    chart.set_y_axis({"num_format": "0.0", "major_gridlines": grid})
    chart.set_legend({"position": "bottom"})
    chart.set_size({"width": 480, "height": 320})
    return chart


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
