import io
import math

import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st

from macro_assets.common.errors import InputError
from macro_assets.sources.readers.numbers import parse_number
from macro_assets_tests.sources.readers.samples import (
    CASH,
    GDP,
    HEADER,
    as_text,
    as_workbook,
    read,
    tidy,
    values,
)


def numbers(series_id, cells, separator=","):
    rows = [[series_id, f"{2000 + year}Q1", cell] for year, cell in enumerate(cells)]
    return list(values(as_text([HEADER, *rows], separator))[series_id].values())


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_a_float_survives_its_own_spelling(number):
    assert parse_number(repr(number))["."] == number


@given(
    st.lists(st.integers(-(10**11), 10**11), min_size=1, max_size=6),
    st.sampled_from([("", "."), (",", "."), ("", ","), (".", ","), ("\u202f", ","), ("'", ".")]),
    st.sampled_from(",;\t|"),
)
def test_every_convention_gives_the_same_numbers(cents, marks, separator):
    group, point = marks
    cells = [f"{cent / 100:,.2f}".translate({ord(","): group, ord("."): point}) for cent in cents]
    assert numbers("X", cells, separator) == [cent / 100 for cent in cents]


@given(st.text("0123456789.,-+e %()$", max_size=9) | st.text(max_size=6))
def test_any_text_is_finite_or_no_number(text):
    assert all(map(math.isfinite, parse_number(text).values()))


@pytest.mark.parametrize(
    ("text", "number"),
    [("−0.5", -0.5), ("(0.5)", -0.5), ("+0.25", 0.25), ("3.6%", 3.6), ('="3.6"', 3.6), (".5", 0.5)],
)
def test_spellings(text, number):
    assert numbers(CASH, [text]) == [number]


@pytest.mark.parametrize(
    "text", ["1O5", "12.3p", "1,23,4", "1.2.3", "1_000", "3.6²", "inf", "1e999", "####", "#REF!"]
)
def test_not_numbers_in_any_layout(text):
    for rows in ([HEADER, [CASH, "2025-06", text]], [["Series ID", CASH], ["2025-06", text]]):
        with pytest.raises(InputError, match=r"table\.csv, row 2: .* is not a number"):
            read(as_text(rows))


@pytest.mark.parametrize("text", ["", "…", "..", "n.a.", "#N/A", "NaN", "–"])
def test_missing_marks(text):
    assert numbers(CASH, ["1.5", text, "2.5"]) == [1.5, 2.5]


@pytest.mark.parametrize(
    ("series_id", "cells", "separator", "expected"),
    [
        ("X", ["1,234", "5.5"], ",", [1234, 5.5]),
        ("X", ["1,234", "5,5"], ";", [1.234, 5.5]),
        ("X", ["1.234"], ",", [1.234]),
        (GDP, ["601.200"], ";", [601200]),
        (GDP, ["601,200"], ";", [601200]),
        ("FCMYGBAG10", ["3,324"], ";", [3.324]),
        ("FCMYGBAG10", ["3.324"], ";", [3.324]),
    ],
)
def test_what_settles_a_three_digit_group(series_id, cells, separator, expected):
    assert numbers(series_id, cells, separator) == expected


def test_a_neighbouring_column_settles_a_three_digit_group():
    found = values("Series ID;FCMYGBAG2;FCMYGBAG10\n30/06/2025;3.406;4.125\n")
    assert found["FCMYGBAG2"] == {"2025-06": 3.406}


@pytest.mark.parametrize(
    ("series_id", "cells", "separator", "cause"),
    [
        ("X", ["1,234"], ",", "could be 1234 or 1.234"),
        ("X", ["1.234"], ";", "could be 1.234 or 1234"),
        ("X", ["1.5", "2,5"], ";", "row 3.*decimal comma"),
        (GDP, ["0.8%"], ",", "is a percentage"),
        (GDP, ["6.01E+05"], ",", "lost digits"),
        (CASH, ["see note"], ",", "not a number"),
    ],
)
def test_doubtful_numbers_are_refused(series_id, cells, separator, cause):
    with pytest.raises(InputError, match=cause):
        numbers(series_id, cells, separator)


@pytest.mark.parametrize(
    "text",
    [
        tidy(f"{CASH},2025-06,3,85"),
        f"series_id,period,value,note\n{CASH},2025-06,3,85\n",
        "OBS,PIE_RBAQ\n2019Q1,0,575\n",
    ],
)
def test_an_unquoted_comma_in_a_number_is_refused(text):
    with pytest.raises(InputError, match=r"row 2.*no thousands separators"):
        read(text)


@pytest.mark.parametrize(
    ("stored", "style", "seen"),
    [(0.0385, "0.00%", 3.85), (0.04125, "0.000%", 4.125), (3.85, '0.00"%"', 3.85)],
)
def test_a_cell_shown_as_a_percentage_is_read_as_shown(stored, style, seen):
    def format_value(sheet):
        sheet["C2"].number_format = style

    content = as_workbook(format_value, Rates=[HEADER, [CASH, "2025-06", stored]])
    assert values(content) == {CASH: {"2025-06": seen}}


@pytest.mark.parametrize("cell", ["#DIV/0!", "=1+2", True])
def test_error_cells_and_uncomputed_formulas_are_refused(cell):
    with pytest.raises(InputError, match=r"sheet Rates, row 2.*not a number"):
        read(as_workbook(Rates=[HEADER, [CASH, "2025-06", cell]]))


def test_a_formula_gives_its_saved_result_but_not_a_placeholder_zero():
    def with_result(result):
        content = io.BytesIO()
        with xlsxwriter.Workbook(content) as workbook:
            sheet = workbook.add_worksheet()
            sheet.write_row(0, 0, HEADER)
            sheet.write_row(1, 0, [CASH, "2025-06"])
            sheet.write_formula(1, 2, "=1+2", None, result)
        return content.getvalue()

    assert values(with_result(3)) == {CASH: {"2025-06": 3}}
    with pytest.raises(InputError, match="no saved result"):
        read(with_result(0))
