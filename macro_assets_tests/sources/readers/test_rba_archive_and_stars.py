"""The RBA's forecast archive and J1's star variables are read rightly, or else refused."""

from datetime import date

import pandas as pd
import pytest

from macro_assets.sources.files import SourceFile
from macro_assets.sources.outside import read_outside
from macro_assets.sources.readers import read_file
from macro_assets.sources.readers.results import OutsideFault
from macro_assets_tests.publishers.workbooks import (
    STAR_VARIABLES,
    archive_sheet,
    forecast_archive,
    workbook,
)
from macro_assets_tests.sources.readers.samples import as_text

ROUNDS = {
    "Nov-2025": {"Jun-2025": 2.7, "Dec-2025": 3.1, "Jun-2026": 2.9},
    "Feb-2026": {"Dec-2025": 3.3, "Jun-2026": 3.6, "Dec-2026": 3.25},
}
FORECASTS = {
    ("2025-11", "2025Q4"): 3.1,
    ("2025-11", "2026Q2"): 2.9,
    ("2026-02", "2026Q2"): 3.6,
    ("2026-02", "2026Q4"): 3.25,
}


def read(content, name="download.xlsx"):
    """Return each variable's values by the month of the round and the target quarter."""
    reading, found = read_file(SourceFile(name, content, name)), {}
    assert reading.series == ()
    for row in (row for table in reading.outside for row in table.rows.itertuples()):
        key = (f"{row.forecast_date:%Y-%m}", str(row.period))
        found.setdefault(row.variable, {})[key] = row.value
    return found


def inflation(changes=(), title="Trimmed mean inflation"):
    rows = archive_sheet(title, ROUNDS)
    for (row, column), cell in dict(changes).items():
        rows[row] += [None] * (column + 1 - len(rows[row]))
        rows[row][column] = cell
    return rows


def test_an_archive_of_the_later_rounds_gives_them_back(shared_data, tmp_path):
    tidy = shared_data / "forecasts/rba-later-rounds.csv"
    (tmp_path / "a.xlsx").write_bytes(forecast_archive(tidy, "2030-01-01"))
    ours, theirs = (
        found.assign(forecast_date=found["forecast_date"].dt.to_period("M")).set_index(
            ["source", "forecast_date", "variable", "period"]
        )["value"]
        for found in (read_outside(tmp_path / "a.xlsx").forecasts, read_outside(tidy).forecasts)
    )
    pd.testing.assert_series_equal(ours, theirs)
    assert len(ours) > 80


def test_the_archive_gives_way_to_the_finer_workbook_of_past_rounds(tmp_path):
    finer = [["Forecast date", "Nov-2025"], ["2025 Q3", 3.0], ["2025 Q4", 3.14]]
    (tmp_path / "past.xlsx").write_bytes(workbook({"Underlying - 4 quarter change": finer}))
    (tmp_path / "archive.xlsx").write_bytes(workbook({"TMI": inflation()}))
    assert read_outside(tmp_path).forecasts["value"].tolist() == [3.14, 2.9, 3.6, 3.25]


def test_outcomes_and_other_variables_are_left_out():
    titles = {
        "TMI": "Trimmed mean inflation",
        "RGDP": "Gross domestic product",
        "CPI": "Consumer price index",
        "RMTPGDP": "Major trading partner (export-weighted) GDP",
        "GDPpHW": "GDP per hour worked",
        "HUR": "Hours-based underutilisation rate",
    }
    sheets = {name: archive_sheet(title, ROUNDS) for name, title in titles.items()}
    growth = FORECASTS | {("2026-02", "2025Q4"): 3.3}  # it is not out until March
    assert read(workbook(sheets)) == {
        "inflation": FORECASTS,
        "headline_inflation": FORECASTS,
        "gdp_growth": growth,
    }


@pytest.mark.parametrize(
    "sheets",
    [
        {"Trimmed mean": inflation()},
        {"tmi": inflation(title="Underlying inflation")},
        {"TMI": inflation()[3:]},
        {"TMI": [[], *([None, *row] for row in inflation())]},
        {"TMI": inflation({(3, 1): date(2025, 11, 1), (6, 0): date(2025, 12, 31)})},
        {"TMI": inflation({(3, 0): "Publication date:", (4, 0): "Forecast period", (5, 2): "--"})},
        {"TMI": [*inflation(), [], ["(a) Rounded to the nearest 0.1"], ["Sources: ABS; RBA"]]},
    ],
)
def test_what_is_unknown_about_the_layout_does_not_matter(sheets):
    assert read(workbook(sheets)) == {"inflation": FORECASTS}


def test_one_sheet_saved_as_csv_is_known_by_its_title():
    assert read(as_text(inflation()).encode(), "sheet.csv") == {"inflation": FORECASTS}
    with pytest.raises(OutsideFault, match="Supply the whole workbook"):
        read(as_text(inflation()[1:]).encode(), "sheet.csv")


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (inflation(title="Unemployment rate"), "should hold inflation, but is headed"),
        (inflation({(1, 0): "Year-average, per cent"}), "should hold inflation, but is headed"),
        (inflation({(6, 0): "Feb-2026"}), "'Feb-2026' is not a quarter"),
        (inflation({(6, 0): None}), "the period is missing"),
        (inflation({(6, 0): "Jun-2026"}), "2026Q2 is here twice"),
        (inflation({(8, 0): "Dec-2036"}), "2036Q4 is too far ahead"),
        (inflation({(7, 3): 3.0}), "row 4, column 4: the period is missing"),
        (inflation({(3, 3): "Feb-2026"}), "two rounds have the same date"),
        (inflation({(7, 2): 360}), "outside the plausible"),
        (inflation({(7, 2): "3 or 4"}), "3 or 4"),
        (inflation({(3, 1): "Nov-2028", (3, 2): "Feb-2029"}), "no round has a value"),
        (archive_sheet("", pd.DataFrame(ROUNDS) / 100), "per cent"),
    ],
)
def test_a_sheet_that_departs_from_the_layout_is_refused(rows, message):
    with pytest.raises(OutsideFault, match=message):
        read(workbook({"TMI": rows}))


def test_star_variables_are_for_the_surveys_quarter_and_the_gap_for_two_before():
    november, february = ("2025-11", "2025Q4"), ("2026-02", "2026Q1")
    assert read(STAR_VARIABLES, "j1.csv") == {
        "nairu": {november: 4.25, february: 4.4},
        "neutral_rate_nominal": {november: 3.35, february: 3.6},
        "potential_growth": {november: 2.2, february: 2.1},
        "output_gap": {("2026-02", "2025Q3"): -0.1},
    }


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b",4.4,", b",44,", "outside the plausible"),
        (b",4.4,", b",4,4,", "columns may have shifted"),
        (b"01/11/2025", b"01/02/2026", "another value for the same survey"),
    ],
)
def test_a_faulty_star_variable_is_refused(old, new, message):
    with pytest.raises(OutsideFault, match=message):
        read(STAR_VARIABLES.replace(old, new), "j1.csv")
