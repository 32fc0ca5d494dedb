"""Each forecaster counts once, and nothing in a file of forecasts is dropped without a word."""

import pytest

from macro_assets_tests.publishers.workbooks import archive_sheet, workbook
from macro_assets_tests.sources.readers.outside_samples import forecasts, rba_workbook
from macro_assets_tests.sources.readers.samples import as_text, as_zip, read
from macro_assets_tests.sources.test_outside import outside_of
from macro_assets_tests.support import invoke

ROUNDS = {"Feb-2026": {"Jun-2026": 3.6}, "May-2026": {"Jun-2026": 3.4}}
TITLES = {
    "TMI": "Trimmed mean inflation",
    "CPI": "Consumer price index",
    "NWPI": "Nominal wage price index",
    "UR": "Unemployment rate",
    "RGDP": "Gross domestic product",
    "CR": "Cash rate",
}


def view(name, day="2019-05-01", variable="inflation", value=2):
    return f'"{name}",{day},"{variable}",2019Q4,{value}'


def survey(title, median):
    rows = [["Title", "Target quarter", title], ["Series ID", "JXTQF", median]]
    return as_text([*rows, ["2026-05-01", "2026-12-01", 3.4]])


def archive(titles):
    return workbook({name: archive_sheet(title, ROUNDS) for name, title in titles.items()})


@pytest.mark.parametrize(
    "other",
    ["GUM & CAFE BANK", "gum and café bank", "The Gum & Cafe Bank Pty. Ltd.", "Gum-CaféBank"],
)
def test_two_spellings_are_one_forecaster_in_a_file_and_across_files(other):
    first, second = view("Gum & Café Bank"), view(other, "2019-06-01")
    for files in ([forecasts(second, first)], [forecasts(first), forecasts(second)]):
        assert outside_of(*files).forecasts["source"].tolist() == ["Gum & Café Bank"] * 2
    assert outside_of(*files).notices == (f"Read the forecaster {other!r} as 'Gum & Café Bank'.",)


def test_a_later_file_corrects_a_figure_under_another_spelling():
    found = outside_of(forecasts(view("Gum Bank")), forecasts(view("GUM BANK", value=2.4)))
    assert found.forecasts[["source", "value"]].values.tolist() == [["Gum Bank", 2.4]]


@pytest.mark.parametrize(
    ("name", "source"),
    [
        ("R.B.A.", "rba"),
        ("The Reserve Bank (RBA)", "rba"),
        ("RBA staff forecasts, May 2019", "rba"),
        ("Statement on Monetary Policy", "rba"),
        ("RBA - SoMP", "rba"),
        ("Market Economists", "market_economists"),
    ],
)
def test_a_publisher_is_known_under_its_other_names(name, source):
    assert outside_of(forecasts(view(name))).forecasts["source"].tolist() == [source]


def test_names_that_are_merely_alike_stay_apart():
    names = {"Reserve Bank of New Zealand", "RBA upside", "Gum", "Gum (upside)", "May", "*", "+"}
    assert set(outside_of(forecasts(*map(view, names))).forecasts["source"]) == names


@pytest.mark.parametrize(
    ("spelling", "variable"),
    [
        ("CPI", "headline_inflation"),
        ("Headline", "headline_inflation"),
        ("Wages", "wage_growth"),
        ("wpi", "wage_growth"),
        ("Real GDP", "gdp_growth"),
        ("Trimmed mean inflation", "inflation"),
        ("Cash rate target", "cash_rate"),
    ],
)
def test_a_variable_is_known_by_its_labels_and_usual_names(spelling, variable):
    found = outside_of(forecasts(view("Gum", variable=spelling))).forecasts
    assert found["variable"].tolist() == [variable]


def test_readrbas_unnamed_variable_does_not_spoil_its_file():
    lines = ["forecast_date,date,series,value,series_desc", "2019-05-01,2019-12-01,,80,Oil"]
    found = outside_of("\n".join([*lines, "2019-05-01,2019-12-01,unemp_rate,5,Jobs", ""]))
    assert found.forecasts["value"].tolist() == [5]


def test_variables_that_are_not_used_are_named_or_counted():
    rows = [view("Gum", variable=f"metal {letter}") for letter in "abcdefg"]
    quarterly, unknown = sorted(
        read(forecasts(*rows, view("Gum", variable="gdp_growth_qq"))).notices
    )[::-1]
    assert "'metal e' and 2 more" in unknown
    assert "quarterly GDP growth is not published" in quarterly


@pytest.mark.parametrize(
    ("title", "median", "variable"),
    [
        ("Prices", "JHIFMED", "headline_inflation"),
        ("Pay", "JWPIGFMED", "wage_growth"),
        ("Headline inflation forecasts – median", "JXFMED", "headline_inflation"),
    ],
)
def test_the_survey_gives_headline_inflation_and_wages(title, median, variable):
    found = outside_of(survey(title, median)).forecasts
    assert found[["variable", "value"]].values.tolist() == [[variable, 3.4]]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (survey("Exchange rate – median", "JERFMED"), "skipped JERFMED"),
        (survey("Cash rate – mean", "JCRFMN"), "has no median"),
        (forecasts(view("Gum", variable="tin")), "ignored the variables 'tin'"),
    ],
)
def test_inspect_says_why_nothing_was_read(tmp_path, content, cause):
    (tmp_path / "views.csv").write_text(content, "utf-8")
    said = invoke("inspect", tmp_path / "views.csv", expect=2).stderr
    assert cause in said
    assert "no values" not in said


def test_the_surveys_output_gap_reads_back_from_inspect(tmp_path):
    (tmp_path / "j1.csv").write_text("Series ID,JSVOGMED\n2026-05-01,0.4\n")
    shown = invoke("inspect", tmp_path / "j1.csv").stdout
    assert outside_of(shown).forecasts["period"].astype(str).tolist() == ["2025Q4"]


def test_a_whole_archive_names_only_the_sheets_that_are_not_read():
    found = read(archive(TITLES | {"RWPI": "Wage price index, real", "ToT": "Terms of trade"}))
    assert [set(x.rows["variable"]) for x in found.outside].count({"wage_growth"}) == 1
    assert [set(x.rows["variable"]) for x in found.outside].count({"real_wage_growth"}) == 1
    assert found.notices[-1].endswith("no variable that is read: ToT.")


@pytest.mark.parametrize(
    ("sheet", "label"), [("TMI", "trimmed mean inflation"), ("CR", "cash rate")]
)
def test_a_sheet_missing_from_the_archive_is_named_even_beside_a_whole_one(sheet, label):
    partial = archive({name: title for name, title in TITLES.items() if name != sheet})
    [notice] = read(as_zip({"a.xlsx": archive(TITLES), "b.xlsx": partial})).notices
    assert f"b.xlsx has no sheet of the RBA's forecasts for {label}." in notice


def test_a_sheet_missing_from_the_past_rounds_is_named():
    assert not read(rba_workbook()).notices
    skipped, lacking = read(rba_workbook(lambda gdp: setattr(gdp, "title", "Output"))).notices
    assert skipped.endswith("no variable that is read: Output.")
    assert "no sheet of the RBA's forecasts for GDP growth, quarterly." in lacking
