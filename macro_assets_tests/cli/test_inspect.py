import subprocess
import sys

import pytest
from typer.testing import CliRunner

from macro_assets.cli.main import app
from macro_assets.sources.readers import numbers
from macro_assets_tests.sources.readers.outside_samples import every_layout
from macro_assets_tests.sources.readers.samples import ABS_ROWS, GDP, HOURS, as_workbook, tidy


@pytest.fixture
def inspect(tmp_path):
    def run(content, *options):
        path = tmp_path / "table.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return CliRunner().invoke(app, ["inspect", str(path), *options])

    return run


@pytest.mark.parametrize("asked", [HOURS, HOURS.lower(), "hours_index"])
def test_one_series_by_id_or_name(inspect, asked):
    result = inspect(as_workbook(Data1=ABS_ROWS), "--series", asked)
    assert result.stdout == tidy(f"{HOURS},2024Q4,99.5", f"{HOURS},2025Q1,100.25")


def test_a_long_table_is_read_without_parsing_each_number_in_full(inspect, monkeypatch):
    parsed = []
    parse = numbers._parse_text
    monkeypatch.setattr(numbers, "_parse_text", lambda text: parsed.append(text) or parse(text))
    rows = (f"B{n:02}X,{year}Q1,{year}.{n + 1}5" for n in range(50) for year in range(1900, 2000))
    text = tidy(*rows)
    assert inspect(text).stdout == text
    assert len(parsed) < 500


def test_the_output_reads_back_unchanged(inspect):
    text = tidy(f"{GDP},2025Q1,600000", '"Crude oil, average",2025-01,0.30000000000000004')
    assert inspect(text).stdout == text


def test_the_output_is_sorted_by_id_and_period(inspect):
    assert inspect("date,B,A\n2025Q2,4,2\n2025Q1,3,1\n").stdout == tidy(
        "A,2025Q1,1", "A,2025Q2,2", "B,2025Q1,3", "B,2025Q2,4"
    )


def test_an_id_cannot_become_a_formula(inspect):
    assert inspect(tidy("=1+1,2025Q1,-2")).stdout == tidy("'=1+1,2025Q1,-2")


def test_warnings_go_to_standard_error(inspect):
    text = tidy(f"{GDP},2025-01,600000", f"{GDP},2025-02,601")
    result = inspect(text)
    assert (result.exit_code, result.stdout) == (0, text)
    assert "monthly data" in result.stderr
    assert "jump in units" in result.stderr


@pytest.mark.parametrize(
    ("asked", "advice"),
    [
        ("A2304402", f"Did you mean {GDP}"),
        ("gdp_volum", "Did you mean gdp_volume"),
        ("twi", "RBA table f11hist"),
        ("zzz", "Leave out --series"),
    ],
)
def test_an_absent_series_gets_advice(inspect, asked, advice):
    assert advice in str(inspect(as_workbook(Data1=ABS_ROWS), "--series", asked).exception)


def test_a_file_with_no_time_series_exits_2_with_one_message(tmp_path):
    (tmp_path / "notes.txt").write_text("Nothing here")
    program = "from macro_assets.cli.main import main; main()"
    command = [sys.executable, "-c", program, "inspect", str(tmp_path / "notes.txt")]
    result = subprocess.run(command, capture_output=True, text=True)
    assert (result.returncode, result.stdout) == (2, "")
    assert "notes.txt holds no time series" in result.stderr
    assert "Traceback" not in result.stderr


@pytest.mark.parametrize("name", every_layout())
def test_forecasts_and_curves_are_shown_in_a_form_that_reads_back_unchanged(inspect, name):
    kind = "curves" if name in ("f17.csv", "futures.csv", "curve.csv") else "forecasts"
    shown = inspect(every_layout()[name], "--series", kind).stdout
    assert shown.startswith("curve,curve_date," if kind == "curves" else "source,forecast_date,")
    assert shown.count("\n") > 2
    assert inspect(shown).stdout == shown


def test_one_variable_of_the_forecasts_and_the_history_behind_them(inspect):
    workbook = every_layout()["rounds.xlsx"]
    assert "--series history" in inspect(workbook).stderr
    assert "2018-12-01,inflation,2018Q3,1.8\n" in inspect(workbook, "--series", "history").stdout
    lines = inspect(workbook, "--series", "unemployment").stdout.splitlines()
    assert lines[1:3] == [
        "rba,2018-12-01,unemployment,2018Q4,5.1",
        "rba,2018-12-01,unemployment,2019Q1,5",
    ]
