"""Tables as people save, paste and edit them."""

import codecs
import csv
import re
from datetime import date

import pytest
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH

from macro_assets.common.errors import InputError
from macro_assets.sources.readers import FileContents, NoTimeSeries
from macro_assets_tests.sources.readers.samples import (
    ABS_ROWS,
    ABS_VALUES,
    CASH,
    GDP,
    HEADER,
    HOURS,
    as_text,
    as_workbook,
    read,
    tidy,
    values,
    values_of,
)

TIDY_ROWS = [HEADER] + [
    [series_id, period, value]
    for series_id, series in ABS_VALUES.items()
    for period, value in series.items()
]
SAVED_AGAIN = {
    "as is": as_text,
    "workbook": lambda rows: as_workbook(Data1=rows),
    "extra sheets": lambda rows: as_workbook(Empty=[], Notes=[["See", 1]], Data1=rows),
    "copied sheet": lambda rows: as_workbook(Data1=rows, Copy=rows),
    "byte-order mark": lambda rows: as_text(rows).encode("utf-8-sig"),
    "UTF-16": lambda rows: as_text(rows, "\t").encode("utf-16"),
    "UTF-16 unmarked": lambda rows: as_text(rows).encode("utf-16-be"),
    "UTF-32": lambda rows: codecs.BOM_UTF32_LE + as_text(rows).encode("utf-32-le"),
    "code page": lambda rows: as_text([["Résumé – table"], *rows]).encode("cp1252"),
    "decimal commas": lambda rows: as_text(rows, ";").replace(".", ","),
    "declared separator": lambda rows: "sep=|\n" + as_text(rows, "|"),
    "old Mac lines": lambda rows: as_text(rows).replace("\n", "\r"),
    "no last line break": lambda rows: as_text(rows).rstrip("\n"),
    "all quoted": lambda rows: as_text(rows, quoting=csv.QUOTE_ALL),
    "lower case": lambda rows: as_text(rows).lower(),
    "padded": lambda rows: as_text([[f" {cell}\xa0" for cell in row] for row in rows]),
    "zero padded": lambda rows: as_text(rows).replace(GDP, GDP + "\0\0"),
    "titles and notes": lambda rows: as_text([["My table", 2025], [], *rows, [], ["Source: ABS"]]),
    "blank rows": lambda rows: as_text(rows).replace("\n", "\n,,\n"),
    "blank first column": lambda rows: as_workbook(Data=[["", *row] for row in rows]),
    "columns reversed": lambda rows: as_text([row[::-1] for row in rows]),
}


@pytest.mark.parametrize("rows", [ABS_ROWS, TIDY_ROWS], ids=["abs", "tidy"])
@pytest.mark.parametrize("form", SAVED_AGAIN)
@pytest.mark.parametrize("name", ["table.csv", "table.xlsx"])
def test_saved_again(rows, form, name):
    reading = read(SAVED_AGAIN[form](rows), name)
    assert values_of(reading) == ABS_VALUES
    assert reading.notices == ()


def test_what_a_series_carries():
    found = read(as_workbook(Data1=ABS_ROWS), "abs/1.xlsx").series[0]
    assert (found.frequency, found.file, found.unit) == ("quarterly", "abs/1.xlsx", "$ Millions")
    assert found.values.dtype == float


@pytest.mark.parametrize("order", [1, -1])
def test_world_bank_headings_serve_as_ids(order):
    rows = [
        ["Updated on June 02, 2026", "", ""],
        ["", "CRUDE OIL, AVERAGE", "Coal, Australian **"],
        ["", "($/bbl)", "($/mt)"],
        ["", "CRUDE_PETRO", "COAL_AUS"],
        ["2001M01", 20.5, "…"],
        ["2001M02", 21.5, 30],
    ]
    reading = read(as_workbook(Prices=[row[::order] for row in rows]))
    assert values_of(reading) == {
        "Crude oil, average": {"2001-01": 20.5, "2001-02": 21.5},
        "Coal, Australian": {"2001-02": 30},
    }
    assert {found.unit for found in reading.series} == {"($/bbl)", "($/mt)"}


@pytest.mark.parametrize(
    "text",
    [
        tidy("Crude oil, average,2025-01,60"),
        tidy('"Crude oil, average",2025-01,60'),
        "Date,crude oil,average\n2025-01,60\n",
    ],
)
def test_an_id_with_a_comma_needs_no_quotation_marks(text):
    assert values(text) == {"Crude oil, average": {"2025-01": 60}}


def test_a_heading_written_as_words_is_still_the_id():
    assert values("Obs,Pie Rbaq\n2001Q1,0.5\n") == {"PIE_RBAQ": {"2001Q1": 0.5}}


def test_tables_pasted_one_under_another_keep_their_own_headings():
    second = [["Frequency", "Monthly"], ["Mnemonic", CASH], ["30/06/2025", 3.85]]
    assert values(as_text(ABS_ROWS + second)) == ABS_VALUES | {CASH: {"2025-06": 3.85}}


def test_tidy_rows_may_be_in_any_order_around_repeated_headers():
    assert values(as_text([*TIDY_ROWS[:2:-1], HEADER, *TIDY_ROWS[:3]])) == ABS_VALUES


def test_only_wanted_series_are_parsed():
    text = as_text(ABS_ROWS).replace("99.5", "9x.5")
    assert values(text, wanted=[GDP.lower()]) == {GDP: ABS_VALUES[GDP]}
    assert read(text, wanted=[CASH]) == FileContents((), ())
    with pytest.raises(InputError, match=f"row 8.*{HOURS}"):
        read(text)


def test_one_id_at_two_frequencies_is_two_series():
    monthly = [["Series ID", GDP], [date(2025, 1, 1), 1], [date(2025, 2, 1), 2]]
    series = read(as_workbook(Data1=ABS_ROWS, Data2=monthly), wanted=[GDP]).series
    assert [found.frequency for found in series] == ["quarterly", "monthly"]


@pytest.mark.parametrize(
    ("text", "expected", "notice"),
    [
        (f"Series ID,{CASH}\n2025-05,1\n2025-05,2\n", {"2025-05": 2}, "row 3.*last value is used"),
        (f"Series ID,{CASH}\n2025-05,1\n2025-06,withheld\n", {"2025-05": 1}, "'withheld'"),
        (f"No. Obs,9\nSeries ID,{CASH}\n2025-05,1\n", {"2025-05": 1}, "header says 9"),
        (tidy(f"{CASH},2025-05,1", f"{CASH},2025-06,"), {"2025-05": 1}, "row 3.*no value"),
        (tidy(f"{CASH},2025-05,1", "FIRMMCRX,2025-06,2"), {"2025-05": 1}, f"mean {CASH}"),
        (tidy(f"{CASH},2025-05,1", "gdp_volum,2025Q2,2"), {"2025-05": 1}, f"gdp_volume, {GDP}"),
        (
            f"Series ID,{CASH}\n2025-05,4.06\n2025-06,3.8",
            {"2025-05": 4.06, "2025-06": 3.8},
            "row 3.*truncated download",
        ),
        (
            f"Frequency,Quarterly\nSeries ID,{CASH}\n2025-05,1\n2025-06,2\n",
            {"2025-05": 1, "2025-06": 2},
            "labelled quarterly, but its dates are monthly",
        ),
    ],
)
def test_read_with_a_notice(text, expected, notice):
    reading = read(text, wanted=[CASH])
    assert values_of(reading) == {CASH: expected}
    assert re.search(notice, "".join(reading.notices))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (tidy(f"{GDP},2025Q1,1", f"{GDP.lower()},2025Q1,2"), "row 3.*twice, here and in row 2"),
        (tidy(f"{GDP},2025Q1,1", ",2025Q2,2"), "row 3: the series ID is missing"),
        (tidy(f"{GDP},2025Q1,1", f"{GDP};2025Q2;2"), "row 3.*same columns"),
        (tidy(f'{GDP},2025Q1,1,"note', f"{GDP},2025Q2,2"), "row 2.*quotation mark"),
        (f"series_id,period,value,value\n{GDP},2025Q1,1,2\n", "two columns are headed 'value'"),
        (f"{GDP},2025Q1,1\n{GDP},2025Q2,2\n", "row 1.*headed series_id,period,value"),
        (f"series_id period value\n{GDP} 2025Q1 1\n", "row 2.*headed series_id"),
        (f"period,code,amount\n2025Q1,{GDP},1\n", "row 2.*headed series_id"),
        (f"series_id,2025Q1,2025Q2\n{GDP},1,2\n", "row 2.*headed series_id"),
        (as_text([*ABS_ROWS, ["Total", 1, 2]]), "row 11: 'Total' is not a period"),
        (as_text([*ABS_ROWS, ["", 1, 2]]), "row 11: the period is missing"),
        (as_text(ABS_ROWS[7:8] + ABS_ROWS[:7]), "row 1.*above the headings"),
        (as_text(ABS_ROWS[:9])[:-11], "row 9.*truncated download"),
        (as_text([row[1:] for row in ABS_ROWS]), "row 6.*no column of periods"),
        (f"{GDP}\n600100\n", "row 1.*no column of periods"),
        ("year,month,GSCPI\n2025,1,1\n2025,2,2\n", "row 2.*split over two columns"),
        (tidy(f"{GDP},2025Q1,1", "GDP, volume,2025Q2,2"), "row 3.*same columns"),
        (f"Date,GSCPI,Date,{CASH}\n2025-05,1,2025-06,2\n", "row 2.*two periods"),
        (f"Series ID,{CASH},{CASH}\n2025-05,1,2\n", "appears twice.*1 and 2 for 2025-05"),
        (
            as_text([["Series ID", CASH], *([f"2025-0{n % 5 + 1}", n] for n in range(10))]),
            "row 7.*Keep one row for each period",
        ),
        (
            as_workbook(Old=[HEADER, [GDP, "2025Q1", 1]], New=[HEADER, [GDP, "2025Q1", 2]]),
            "sheet New.*in sheet Old",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_refused_with_row_and_cause(content, cause):
    with pytest.raises(InputError, match=cause) as raised:
        read(content)
    assert not isinstance(raised.value, NoTimeSeries)


def test_rows_that_repeat_a_value_are_one_observation():
    rows = [f"{GDP},2025Q1,600100", f"{GDP},2025Q2,601200"]
    assert values(tidy(*rows, *rows)) == {GDP: {"2025Q1": 600100, "2025Q2": 601200}}
    with pytest.raises(InputError, match=r"row 6: .* 2025Q2 twice, here and in row 3"):
        read(tidy(*rows, *rows, f"{GDP},2025Q2,601300"))


def test_a_typed_wide_table_is_refused_for_dates_that_a_spreadsheet_made():
    with pytest.raises(InputError, match=r"row 2: .* dated 2026-09-24"):
        read(f"Date,{GDP}\n24/09/2026,600100\n24/12/2026,601200\n")


@pytest.mark.parametrize(("epoch", "serial"), [(MAC_EPOCH, 44_255), (WINDOWS_EPOCH, 45_717)])
def test_serial_dates_count_from_the_workbooks_own_epoch(epoch, serial):
    rows = [["Series ID", GDP], [serial, 600100], [date(2025, 6, 1), 601200]]
    content = as_workbook(lambda sheet: setattr(sheet.parent, "epoch", epoch), Data1=rows)
    assert values(content) == {GDP: {"2025Q1": 600100, "2025Q2": 601200}}
