import csv
import datetime
import zipfile

import openpyxl
import pandas as pd
import pytest
from typer.testing import CliRunner

from macro_assets.cli.main import app
from macro_assets.common.errors import InputError
from macro_assets.registry import registry
from macro_assets.warehouse.workbook import write_workbook
from macro_assets_tests.report.support import altered, made_stale
from macro_assets_tests.support import query

FORMULAS = ["=1+1", "+1+1", "-1+1", "@SUM(A1)", "\t=1+1", "{=1+1}", "a\r=1+1"]
OTHER_TEXT = ["<r><t>&</r>", "mailto:someone", "0123"]
# These hold most of the cells, and writing them takes most of the time.
FEWER_ROWS = [
    f"DELETE FROM {table} WHERE period BETWEEN '1985' AND '2024'"
    for table in ("series", "model_inputs", "markov_forecasts", "fitted_values")
]


def export(warehouse, *arguments):
    command = ["export", "--warehouse", *map(str, (warehouse, *arguments))]
    return CliRunner().invoke(app, command, catch_exceptions=False)


@pytest.fixture
def with_formulas(demo_warehouse, tmp_path):
    insert = "INSERT INTO provenance (vintage, name, first_period, file) "
    insert += "SELECT vintage, 'a' || ?, '2020Q1', ? FROM vintages"
    rows = [(insert, [str(n), text]) for n, text in enumerate(FORMULAS + OTHER_TEXT)]
    return altered(demo_warehouse, tmp_path / "warehouse", "DELETE FROM provenance", *rows)


@pytest.mark.parametrize(
    ("suffix", "read"),
    [
        ("xlsx", lambda path: pd.read_excel(path, "scenarios", engine="openpyxl")),
        ("csv", pd.read_csv),
        ("parquet", pd.read_parquet),
    ],
)
def test_each_format_holds_the_published_rows(real_warehouse, tmp_path, suffix, read):
    export(real_warehouse, "--table", "scenarios", "--output", tmp_path / f"out.{suffix}")
    found, stored = (
        read(tmp_path / f"out.{suffix}"),
        query(real_warehouse, "FROM scenarios ORDER BY ALL"),
    )
    assert set(found.pop("kind")) == {"as_published"}
    assert pd.to_datetime(found.pop("date")).tolist() == stored.pop("date").tolist()
    pd.testing.assert_frame_equal(found, stored, check_dtype=False, rtol=1e-12, atol=0)


@pytest.mark.parametrize("suffix", ["csv", "parquet"])
def test_by_default_every_table_goes_to_the_warehouse(demo_warehouse, tmp_path, suffix):
    done = export(altered(demo_warehouse, tmp_path, *FEWER_ROWS), "--format", suffix)
    [folder] = tmp_path.glob("exports/*_simulated")
    assert "SIMULATED" in done.stdout and str(folder) in done.stdout
    written = {path.stem for path in folder.iterdir()}
    assert written >= {"headline", *registry().schema.tables} and "latest_estimates" not in written
    rows = getattr(pd, f"read_{suffix}")(folder / f"estimates.{suffix}")
    assert set(rows["kind"]) == {"simulated"}


def test_the_whole_workbook_says_what_is_simulated_and_stale(demo_warehouse, tmp_path):
    export(altered(demo_warehouse, tmp_path, *made_stale("nairu"), *FEWER_ROWS))
    [path] = tmp_path.glob("exports/*_simulated.xlsx")
    book = openpyxl.load_workbook(path, read_only=True)
    assert book.sheetnames[5:9] == ["about", "current_outlook", "headline", "estimates"]
    assert book.sheetnames[0] == "Summary"
    assert (book["edits"].sheet_state, book["estimates"].sheet_state) == ("hidden", "visible")
    assert set(registry().schema.tables) < set(book.sheetnames)
    about = [row[0] for row in book["about"].values]
    assert about[0].startswith("SIMULATED")
    assert about[-1].startswith("Some rows are stale in: headline, estimates")
    first = dict(zip(*book["headline"].iter_rows(max_row=2, values_only=True), strict=True))
    assert (first["period"], first["date"]) == ("1984Q3", datetime.datetime(1984, 9, 30))
    assert ("headline", "nairu", "DOUBLE", "Median NAIRU, %") in list(book["columns"].values)
    book.close()


def test_a_banner_heads_each_printed_page(tmp_path):
    path, rows = tmp_path / "book.xlsx", pd.DataFrame({"value": [1.0]})
    write_workbook({"rows": rows}, ["About", "A line"], path, banner="SIMULATED")
    headers = [sheet.oddHeader.center.text for sheet in openpyxl.load_workbook(path)]
    assert headers == ["SIMULATED", "SIMULATED"]


def test_text_is_never_a_formula_in_a_workbook(with_formulas, tmp_path):
    export(with_formulas, "--table", "provenance", "--output", path := tmp_path / "out.xlsx")
    cells = openpyxl.load_workbook(path)["provenance"]["E"][1:]
    assert {(cell.data_type, cell.hyperlink) for cell in cells} == {("s", None)}
    texts = [cell.value.replace("_x000D_", "\r").rstrip(" ") for cell in cells]
    assert texts == FORMULAS + OTHER_TEXT
    with zipfile.ZipFile(path) as book:
        assert b"<f" not in book.read("xl/worksheets/sheet2.xml")


def test_text_is_never_a_formula_in_a_csv_file(with_formulas, tmp_path):
    export(with_formulas, "--table", "provenance", "--output", path := tmp_path / "out.csv")
    with path.open(newline="") as file:
        texts = [row["file"] for row in csv.DictReader(file)]
    assert texts == [*(f"'{text}" for text in FORMULAS[:5]), *FORMULAS[5:], *OTHER_TEXT]


def test_one_vintage_unless_all_are_asked_for(demo_warehouse, tmp_path):
    older = "INSERT INTO vintages SELECT '2001Q1', kind, published_at FROM vintages"
    copy, path = altered(demo_warehouse, tmp_path, older), tmp_path / "out.csv"
    for arguments, expected in ((["--all-vintages"], 2), (["--vintage", "2001Q1"], 1)):
        export(copy, "--table", "vintages", "--output", path, *arguments)
        found = pd.read_csv(path)["vintage"]
        assert (found[0], len(found)) == ("2001Q1", expected)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--table", "estimate"], "Did you mean estimates"),
        (["--table", 'series"; DROP TABLE series; --'], "There is no table"),
        (["--output", "out.csv"], "can hold one table"),
        (["--output", "out.xls"], "names no format"),
        (["--output", "out.xlsx", "--format", "csv"], "does not match"),
        (["--vintage", "2025Q4", "--all-vintages"], "contradict"),
    ],
)
def test_bad_input_writes_nothing(demo_warehouse, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match=message):
        export(demo_warehouse, *arguments)
    assert not list(tmp_path.iterdir())
