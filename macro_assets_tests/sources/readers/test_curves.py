"""A market curve keeps its date and its prices, in whatever form it was saved."""

import json
from datetime import datetime

import pytest

from macro_assets.common.errors import InputError
from macro_assets.sources.outside import read_curves
from macro_assets_tests.sources.readers.samples import as_text, as_workbook, read
from macro_assets_tests.sources.test_outside import curve_of, file_of, outside_of

RATES = {"2031-03": 2.48, "2031-04": 2.455}
ASX = json.dumps(
    {
        "Crnt_Stlmnt_Dt": "2031-03-04",
        "RBA_Trgt_Cash_Rate": 2.5,
        "months": [
            {"Expiry_Month": "Mar-31", "Implied_Yield": 2.48},
            {"Expiry_Month": "Apr-31", "Implied_Yield": 2.455},
            {"Expiry_Month": "May-31", "Implied_Yield": None},
        ],
    },
    indent=1,
)


def rows_with(heading, *cells):
    body = [[cell, *contract] for cell, contract in zip(cells, RATES.items(), strict=True)]
    return [[heading, "contract", "implied_rate"], *body]


@pytest.mark.parametrize(("name", "encoding"), [("c.csv", "utf-8-sig"), ("c.json", "utf-16")])
def test_the_exchanges_json_is_a_dated_curve(name, encoding):
    found = read_curves(file_of(ASX.encode(encoding), name))
    assert curve_of(found, "2031-03-04") == curve_of(outside_of(ASX), "2031-03-04") == RATES


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (ASX[:-30], "cut short"),
        (ASX.replace("Crnt_Stlmnt_Dt", "Day"), "lacks its date"),
        (ASX.replace("2.455", '"soon"'), "contract 2: 'soon' is not a number"),
    ],
)
def test_faulty_json_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        read_curves(file_of(text))


@pytest.mark.parametrize(
    ("heading", "cell", "day"),
    [
        ("saved", "4 Mar 2031", "2031-03-04"),
        ("taken_utc", "2031-03-04T05:30:00+00:00", "2031-03-04"),
        ("taken_utc", "2031-03-04 13:30", "2031-03-05"),
        ("taken_utc", datetime(2031, 3, 4, 21), "2031-03-05"),
        ("taken", "2031-03-04 21:00", "2031-03-04"),
        ("taken", "2031-03-04T12:59Z", "2031-03-04"),
        ("taken", "2031-03-04T13:00Z", "2031-03-05"),
        ("curve_date", "04-Mar-2031 9:00 pm UTC", "2031-03-05"),
        ("curve_date", "2031-03-04T09:00:00-05:00", "2031-03-05"),
        ("curve_date", "2031-03-04T23:30:00+10:00", "2031-03-04"),
    ],
)
def test_a_date_under_any_heading_is_the_day_in_sydney(heading, cell, day):
    assert curve_of(outside_of(as_workbook(Curve=rows_with(heading, cell, cell))), day) == RATES


def test_several_curves_are_told_apart_by_an_unknown_column():
    days = ("2031-03-04", "2031-03-05")
    text = as_text([*rows_with("saved", days[0], days[0]), *rows_with("", days[1], days[1])[1:]])
    assert [curve_of(outside_of(text), day) for day in days] == [RATES, RATES]
    assert "read the column 'saved' as the curve's date" in read(text).notices[0]


def test_a_row_for_each_day_is_dated_in_sydney_too():
    rows = [["utc", *RATES, "2031-05"], ["2031-03-04 14:00", *RATES.values(), ""]]
    assert curve_of(outside_of(as_text(rows)), "2031-03-05") == RATES


@pytest.mark.parametrize(
    ("rows", "notices"),
    [
        (rows_with("last traded", "2031-03-04", "2031-02-20"), 1),
        (rows_with("next meeting", "2031-04-01", "2031-04-01"), 0),
        (rows_with("volume", 47000, 47000), 0),
    ],
)
def test_other_columns_do_not_date_the_curve(rows, notices):
    assert curve_of(outside_of(as_text(rows))) == RATES
    assert sum("read as undated" in each for each in read(as_text(rows)).notices) == notices


def test_two_columns_that_could_date_the_curve_are_refused():
    with pytest.raises(InputError, match="'saved' and 'sent' could each date the curve"):
        outside_of("saved,sent,contract,implied_rate\n2031-03-04,2031-03-06,2031-03,2.5\n")


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("contract,settle\n2031-03,97.5\n2031-04,0\n2031-05,0\n", "row 3: .* 2031-04 has no price"),
        ("contract,settle\n2031-03,9.75\n2031-04,97.5\n", "row 2: .* 2031-03 has no price"),
        (",2031-03,2031-04,2031-05\n2031-03-04,97.5,97.4,0\n", "row 2: .* 2031-05 has no price"),
        ("month,implied_rate\n2031-03,2.5\n2031-04,100\n2031-05,2.4\n", "row 3: cash_rate is 100"),
    ],
)
def test_the_contract_that_is_unlike_the_rest_is_blamed(text, fault):
    with pytest.raises(InputError, match=fault):
        read_curves(file_of(text))
