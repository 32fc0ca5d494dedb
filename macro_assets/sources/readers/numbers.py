"""Parse numbers as people write them. `1,234` is read only where something says which it means."""

import math
import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

from macro_assets.sources.catalog import SeriesSpec
from macro_assets.sources.readers.sheet import Sheet, shown, text_of

Readings = dict[str, float]
"""These are a cell's values, one under each decimal mark that it could be using."""

_PLAIN = re.compile(r"-?[0-9]{1,30}(?:\.[0-9]{1,30})?")
_MISSING = re.compile(
    r"\.*|-+|#?n\.?/?a\.?|n\.?p\.?|n\.?y\.?a\.?|nan|null|none|<na>|not (yet )?available.*"
)
_RANGE = re.compile(r"[-+]?[0-9.,]+ to [-+]?[0-9.,]+")
_INFINITE = re.compile(r"[-+]?(inf|infinity|∞)")
_SIGNED = re.compile(r"([-+]?) ?(?:(?:a|us)?\$ ?)?(-?)([0-9.,][0-9.,' ’]*?)(e[-+]?[0-9]+)? ?%?")
_DIGITS = {
    mark: re.compile(
        rf"([0-9]*|[1-9][0-9]{{0,2}}([{group}' ’])[0-9]{{3}}(?:\2[0-9]{{3}})*)(?:[{mark}]([0-9]*))?"
    )
    for mark, group in ((".", ","), (",", "."))
}
_FRACTION = re.compile(r"([-+]?)(?:([0-9]*) ?([¼½¾⅛⅜⅝⅞])|([0-9]+) ([1357])[/⁄]([248])) ?%?")
"""The Budget prints its forecasts as 4¼, which is typed as 4 1/4."""
_ROUNDED_BY_EXCEL = re.compile(r"-?[0-9][.,][0-9]{1,2}E\+[0-9]{2}")


def parse_number(cell: object) -> Readings:
    """Return the cell's value under each possible decimal mark, or nothing if it is no number."""
    if isinstance(cell, str):
        return _parse_text(text_of(cell).lower()) if len(cell) < 200 else {}
    if isinstance(cell, int | float) and not isinstance(cell, bool) and math.isfinite(cell):
        return {".": float(cell), ",": float(cell)}
    return {}


@lru_cache(maxsize=20_000)
def _parse_text(text: str) -> Readings:
    if text.startswith("(") and text.endswith(")"):
        text = "-" + text[1:-1]
    if fraction := _FRACTION.fullmatch(text):
        sign, whole, glyph, typed_whole, top, bottom = fraction.groups()
        part = unicodedata.numeric(glyph) if glyph else int(top) / int(bottom)
        size = int(whole or typed_whole or 0) + part
        return dict.fromkeys(".,", -size if sign == "-" else size) if part < 1 else {}
    match = _SIGNED.fullmatch(text)
    if match is None or (match[1] and match[2]):
        return {}
    readings = {}
    for mark, pattern in _DIGITS.items():
        if (digits := pattern.fullmatch(match[3])) and (digits[1] or digits[3]):
            whole = re.sub("[^0-9]", "", digits[1])
            value = float(f"{match[1]}{match[2]}{whole}.{digits[3] or 0}{match[4] or ''}")
            if math.isfinite(value):
                readings[mark] = value
    return readings


def is_missing(cell: object) -> bool:
    if isinstance(cell, str) and _PLAIN.fullmatch(cell):
        return False
    return _MISSING.fullmatch(text_of(cell).lower()) is not None


def read_numbers(
    sheet: Sheet,
    rows: Sequence[int],
    column: int,
    series_id: str,
    spec: SeriesSpec | None,
    notices: list[str],
    *,
    remarks_allowed: bool,
    plausible: tuple[float, float] | None = None,
) -> dict[int, float]:
    """Return the value in each row that has one. Publishers may put remarks in number cells."""
    if plain := _plain_numbers(sheet, rows, column):
        return plain
    values: dict[int, float] = {}
    written: dict[int, Readings] = {}
    remarks = []
    for row in rows:
        cell = sheet.cell(row, column)
        if type(cell) is float and math.isfinite(cell):
            values[row] = cell
        elif cell == "":
            continue
        elif readings := parse_number(cell):
            _check_notation(sheet, row, text_of(cell), series_id, spec)
            written[row] = readings
        elif is_missing(cell):
            continue
        elif remarks_allowed and _is_remark(cell):
            remarks.append(row)
        else:
            raise sheet.fault(
                row,
                f"{shown(cell)} is not a number, in {series_id}. Write a plain number such as "
                "1234.5, or leave the cell empty.",
            )
    if remarks:
        notices.append(
            f"{sheet.at(remarks[0])}: {series_id} has text such as "
            f"{shown(sheet.cell(remarks[0], column))} in {len(remarks)} of its cells, "
            "read as missing."
        )
    if written:
        mark = _decimal_mark(
            sheet, column, written, series_id, spec.plausible if spec else plausible
        )
        values |= {row: readings[mark] for row, readings in written.items()}
    return dict(sorted(values.items()))


def _plain_numbers(sheet: Sheet, rows: Sequence[int], column: int) -> dict[int, float] | None:
    """Read at speed a comma-separated column in which every number is plain, as most are."""
    if sheet.separator != ",":
        return None
    texts = {row: text for row in sorted(rows) if (text := str(sheet.cell(row, column)))}
    if not all(map(_PLAIN.fullmatch, texts.values())):
        return None
    return dict(zip(texts, map(float, texts.values()), strict=True))


def _is_remark(cell: object) -> bool:
    """Tell words or a range from a mistyped number or a spreadsheet's #### or #REF!."""
    text = text_of(cell).lower()
    if not isinstance(cell, str) or text.startswith(("#", "=")) or _INFINITE.fullmatch(text):
        return False
    return bool(_RANGE.fullmatch(text)) or not any(char.isnumeric() for char in text)


def _check_notation(
    sheet: Sheet, row: int, text: str, series_id: str, spec: SeriesSpec | None
) -> None:
    if text.endswith("%") and spec and not spec.unit.startswith("%"):
        raise sheet.fault(
            row,
            f"{shown(text)} is a percentage, but {series_id} is measured in {spec.unit}. "
            "Give the level, as a plain number.",
        )
    if _ROUNDED_BY_EXCEL.fullmatch(text) and int(text[-2:]) > 4:
        raise sheet.fault(
            row,
            f"{shown(text)} in {series_id} has lost digits to scientific notation. "
            "Format the column as plain numbers and save it again.",
        )


def _decimal_mark(
    sheet: Sheet,
    column: int,
    written: dict[int, Readings],
    series_id: str,
    plausible: tuple[float, float] | None,
) -> str:
    """Settle the decimal mark from the series, then its plausible range, then the whole sheet."""
    telling = {
        mark: row for row, found in reversed(written.items()) if len(found) == 1 for mark in found
    }
    if len(telling) == 2:
        comma, point = telling[","], telling["."]
        raise sheet.fault(
            comma,
            f"{series_id} has a decimal comma in {shown(sheet.cell(comma, column))} but not in "
            f"{shown(sheet.cell(point, column))} (row {point + 1}). Use decimal points throughout.",
        )
    if telling:
        return next(iter(telling))
    unsure = {row: found for row, found in written.items() if found["."] != found[","]}
    if not unsure:
        return "."
    first = next(iter(unsure))
    has_comma = any("," in text_of(sheet.cell(row, column)) for row in unsure)
    if not has_comma and sheet.separator == ",":
        return "."
    if plausible:
        low, high = plausible
        fitting = [
            mark for mark in ".," if all(low <= found[mark] <= high for found in unsure.values())
        ]
        if len(fitting) == 1:
            _marks_of(sheet).update(fitting)
            return fitting[0]
    marks = _marks_of(sheet)
    if len(marks) == 1:
        return next(iter(marks))
    if not marks and not has_comma and sheet.separator != ";":
        return "."
    raise sheet.fault(
        first,
        f"{shown(sheet.cell(first, column))} in {series_id} could be {unsure[first]['.']:g} or "
        f"{unsure[first][',']:g}. Save the file with commas between columns, decimal points and "
        "no thousands separators.",
    )


def _marks_of(sheet: Sheet) -> set[str]:
    if not sheet.decimal_marks:
        texts = {cell for cells in sheet.rows for cell in cells if isinstance(cell, str)}
        for readings in map(parse_number, texts):
            sheet.decimal_marks.update(readings if len(readings) == 1 else ())
    return sheet.decimal_marks
