"""The first screen, the PDF and the first sheets, against the warehouse's own rows."""

import datetime
import re

import openpyxl
import pytest
from pypdf import PdfReader
from typer.testing import CliRunner

from macro_assets.brief.estimates import estimate_range
from macro_assets.brief.sheets import front_sheets
from macro_assets.brief.story import read_story
from macro_assets.cli.main import app
from macro_assets.common.errors import InputError
from macro_assets.editions.snapshot import edition_snapshot
from macro_assets.report import timeline
from macro_assets.warehouse.workbook import write_workbook
from macro_assets_tests.report.support import (
    NO_EDITION,
    altered,
    figures_of,
    made_stale,
    page_of,
    stamp_of,
    text_of,
)
from macro_assets_tests.support import query

MARKUP = '=1+1 #panic("x") *a* <b> $x$ \\ ]'
FORECAST = """SELECT median FROM forecasts
              WHERE model = 'pooled' AND path = 'model' AND variable = ? AND period = ?"""
TODAY = """SELECT median FROM edition_forecasts
           WHERE path = 'model' AND variable = ? AND period = ?"""
A_SECOND_EDITION = (
    """INSERT INTO editions SELECT * REPLACE (2 AS edition, 1 AS compared_with,
                                              'typed.csv: a doubt.' AS warnings, NULL AS cautions)
       FROM editions""",
    *(
        f"INSERT INTO {name} SELECT * REPLACE (2 AS edition) FROM {name}"
        for name in ("edition_inputs", "edition_probabilities", "edition_forecasts")
    ),
    "UPDATE edition_forecasts SET median = median + 0.5 WHERE edition = 2 AND status = 'forecast'",
    """INSERT INTO edition_changes BY NAME
       SELECT edition, variable, period, news.*
       FROM edition_forecasts, (VALUES ('monthly_unemployment_rate', -0.07), ('oil_price', 0.4),
                                       ('twi', 0.2), ('gdp_volume', 0.03), ('revisions', 0.02),
                                       ('cash_rate_target', -0.08)) news(cause, change)
       WHERE edition = 2 AND path = 'model'""",
)
"""As an earlier release wrote one, with no rows for its releases and no words for a reader."""
NO_OUTSIDERS = "DELETE FROM outside_forecasts"


def outsider(source, made, value):
    sql = """INSERT INTO outside_forecasts (vintage, source, forecast_date, variable, period, value)
             VALUES ('2025Q4', ?, ?, 'inflation', '2026Q4', ?)"""
    return sql, [source, made, value]


def run(command, warehouse, *arguments):
    words = [command, "--warehouse", *map(str, (warehouse, *arguments))]
    return CliRunner().invoke(app, words, catch_exceptions=False).stdout


def pages_of(path):
    return [" ".join(page.extract_text().split()) for page in PdfReader(path).pages]


def story_of(warehouse):
    with edition_snapshot(warehouse) as published:
        return read_story(published)


def first_sheets(warehouse, folder):
    with edition_snapshot(warehouse) as published:
        write_workbook({}, ["About"], folder / "out.xlsx", front=front_sheets(published))
    return openpyxl.load_workbook(folder / "out.xlsx", read_only=True)


def rows_of(table):
    """By first cell. Of rows with one label, the first."""
    return {row[0]: row[1:] for row in reversed(table.rows)}


def test_the_first_screen_and_the_brief_give_the_published_numbers(real_warehouse):
    def one(sql, *parameters):
        return query(real_warehouse, sql, *parameters).iloc[0]

    nairu, neutral = (
        one(TODAY, x, y) for x, y in (("nairu", "2026Q1"), ("neutral_rate", "2026Q2"))
    )
    expected = [
        f"and {one(TODAY, 'inflation', '2027Q4')['median']:.1f} a year later",
        f"is running at 4.2 per cent in the March quarter against a NAIRU of {nairu['median']:.1f}",
        f"4.10 per cent against a neutral rate of {neutral['median'] + 2.5:.1f}",
    ]
    page = page_of(real_warehouse, "outlook")
    first, second = pages_of(real_warehouse / "reports/2025Q4.pdf")
    for text in (text_of(page, ".verdict, .answers"), f"{first} {second}"):
        assert [each for each in expected if each not in text] == []
    quarters = ("2026Q2", "2026Q4", "2027Q2", "2027Q4", "2028Q2", "2028Q4")
    medians = [f"{one(TODAY, 'unemployment', x)['median']:.1f}" for x in quarters]
    assert re.search(rf"Unemployment rate 4.3 ?\* {' '.join(medians)}", second)
    assert "Those are our published scores" in second
    box = PdfReader(real_warehouse / "reports/2025Q4.pdf").pages[0].mediabox
    assert (round(box.width), round(box.height)) == (595, 842)


def test_a_vintage_with_no_edition_gives_its_own_numbers(real_warehouse, tmp_path):
    sql = "FROM estimates WHERE model = 'outlook' AND period = '2025Q4'"
    own = query(real_warehouse, sql).set_index("variable")
    story = story_of(altered(real_warehouse, tmp_path, *NO_EDITION))
    text = " ".join(f"{each.finding} {each.evidence}" for each in (*story.ahead, *story.standing))
    ahead = query(real_warehouse, FORECAST, "inflation", "2027Q4").iloc[0, 0]
    for words in (
        f"and {ahead:.1f} a year later",
        f"4.3 per cent in the December quarter against a NAIRU of {own['median']['nairu']:.1f}",
        f"{own['p_below_zero']['unemployment_gap']:.0%} chance of being below it",
        f"3.60 per cent against a neutral rate of {own['median']['neutral_rate'] + 2.5:.1f}",
        f"{1 - own['p_below_zero']['policy_stance']:.0%} chance of being above it",
    ):
        assert words in text


def test_a_run_ends_with_the_outlook_and_gives_no_figure_twice(real_warehouse):
    printed = (real_warehouse / "run-output.txt").read_text().split("Vintage 2025Q4")[-1]
    [line] = [each for each in printed.splitlines() if each.startswith("NAIRU, %")]
    sql = "SELECT median FROM estimates WHERE model = ? AND variable = 'nairu' AND period = vintage"
    medians = [query(real_warehouse, sql, x).iloc[0, 0] for x in ("outlook", "nairu")]
    assert line.split()[2::4] == [f"{each:.2f}" for each in medians]
    assert printed.count("Output gap") == printed.count("below the NAIRU") == 1
    assert printed.index("Inflation expectations") < printed.index("Where the economy is")


def test_the_rba_is_shown_as_it_last_forecast_in_the_life_of_the_vintage(demo_warehouse, tmp_path):
    rounds = [("2026-02-01", 3.2), ("2026-05-01", 9.5), ("2026-08-01", 3.9)]
    rows = (outsider("rba", *each) for each in rounds)
    story = story_of(altered(demo_warehouse, tmp_path, *NO_EDITION, NO_OUTSIDERS, *rows))
    [line] = [each for each in story.fans["inflation"].layers if each.name.startswith("RBA")]
    assert (line.name, line.values.tolist()) == ("RBA, May 2026", [9.5])
    assert rows_of(story.forecasts)["RBA, May 2026"] == ["", "", "9.5", "", "", "", ""]
    assert "had seen a later quarter's CPI" in story.forecasts.note


def test_the_rbas_average_cash_rate_stands_beside_our_average(real_warehouse, tmp_path):
    path = """UPDATE edition_forecasts SET median = CASE period WHEN '2026Q1' THEN 3.8
              WHEN '2026Q2' THEN 4.4 WHEN '2026Q3' THEN 5.0 ELSE 5.6 END
              WHERE variable = 'cash_rate' AND period >= '2026Q1'"""
    today = (
        "UPDATE editions SET cash_rate = 4.2, cash_rate_date = '2026-03-18', as_of = '2026-04-30'"
    )
    assumed = """INSERT INTO edition_outside_forecasts BY NAME
        SELECT 1 AS edition, 'rba' AS source, DATE '2026-02-01' AS forecast_date,
               'cash_rate' AS variable, *
        FROM (VALUES ('2026Q2', 4.1), ('2026Q4', 5.3)) rates(period, value)"""
    warehouse = altered(real_warehouse, tmp_path, path, today, assumed)
    story = story_of(warehouse)
    rows = rows_of(story.forecasts)
    assert rows["Cash rate"][1:3] == ["4.40", "5.60"]
    assert rows["Ours, quarter's average"][1:4] == ["4.30", "5.40", ""]
    assert rows["RBA, Feb 2026 (average)"][1:4] == ["4.10", "5.30", ""]
    [dots] = [x.values for x in story.fans["cash_rate"].layers if x.name.startswith("RBA")]
    assert dots.index.astype(str).tolist() == ["2026-05", "2026-11"]
    assert query(warehouse, "FROM edition_combined").empty

    run("brief", warehouse, "--output", tmp_path / "brief.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "brief.xlsx")["Other forecasts"]
    *_, rates = sheet.iter_cols(min_row=3, values_only=True)
    assert rates == ("Quarter's average, per cent", 4.1, 5.3)


def test_thirty_forecasters_share_a_row(demo_warehouse, tmp_path):
    banks = (outsider(f"Bank {n}", "2026-02-01", 2 + (n / 10) ** 2) for n in range(31))
    story = story_of(altered(demo_warehouse, tmp_path, *NO_EDITION, NO_OUTSIDERS, *banks))
    assert rows_of(story.forecasts)["31 others: median (range)"][2] == "4.2 (2.0–11.0)"
    assert not any("Bank" in label for label in rows_of(story.forecasts))


def test_fans_start_together_and_decisions_made_are_history(real_warehouse):
    fans = story_of(real_warehouse).fans
    assert len({timeline.span(each)[0] for each in fans.values()}) == 1
    actual, forecast = (each.values for each in fans["cash_rate"].layers[:2])
    assert (str(actual.index[-1]), actual.iloc[-1]) == ("2026-04", 4.1)
    assert forecast.index[0] == actual.index[-1]


def test_an_earlier_releases_edition_says_what_changed_largest_first(real_warehouse, tmp_path):
    story = story_of(altered(real_warehouse, tmp_path, *A_SECOND_EDITION))
    assert story.verdict.text.endswith("rose from 3.0 to 3.4 per cent in the December quarter")
    assert story.notices[0].text.endswith("Some of the figures behind this edition are in doubt.")
    assert [row[:2] for row in story.causes.rows[1:-1]] == [
        ["Markets and import prices", "+0.60"],
        ["RBA decision", "−0.08"],
        ["Labour Force", "−0.07"],
        ["National Accounts", "+0.03"],
        ["The rest, and rounding", "+0.02"],
    ]


def test_a_withdrawn_edition_does_not_lead(real_warehouse, tmp_path):
    withdrawn = "UPDATE editions SET withdrawn = true WHERE edition = 2"
    story = story_of(altered(real_warehouse, tmp_path, *A_SECOND_EDITION, withdrawn))
    assert story.ahead == story_of(real_warehouse).ahead


def test_economists_estimates_stand_beside_ours(demo_warehouse, tmp_path):
    stars = """INSERT INTO edition_outside_forecasts BY NAME
        SELECT 1 AS edition, 'market_economists' AS source, DATE '2025-11-01' AS forecast_date,
               '2025Q4' AS period, *
        FROM (VALUES ('nairu', 4.3), ('neutral_rate_nominal', 3.4), ('output_gap', 0.2))
             stars(variable, value)"""
    with edition_snapshot(altered(demo_warehouse, tmp_path, stars)) as published:
        table = estimate_range(published)
    assert rows_of(table)["Market economists"] == ["Nov 2025", "4.3", "0.2", "–", "0.9"]
    assert table.note.endswith("Their output gap is for the December quarter 2025.")


def test_the_record_is_given_with_its_hindsight(demo_warehouse, tmp_path):
    comparisons = """INSERT INTO track_comparisons BY NAME
        SELECT *, '2025Q2' AS vintage, 'pooled' AS model, 'inflation' AS variable
        FROM (VALUES ('rba', 'all', 'newest', 4, 96, 0.88, 0.92),
                     ('rba', 'all', 'first_print', 4, 72, 9.0, 9.0),
                     ('rba', 'all', 'newest', 8, 77, 9.0, 9.0),
                     ('rba', 'calm_from_2007', 'newest', 4, 57, 0.62, 0.54),
                     ('simple_rule', 'all', 'newest', 4, 96, 0.88, 0.95))
             pairs(benchmark, sample, outcome, horizon, count, rmse, benchmark_rmse)"""
    stale = """INSERT INTO results (vintage, asset, stale, stale_reason)
        VALUES ('2025Q2', 'record', true, 'rba_rounds has changed')"""
    assert story_of(altered(demo_warehouse, tmp_path, comparisons, stale)).record == (
        "Run over 96 past quarters, the model, which was built with hindsight, missed inflation a "
        "year ahead by 0.88 points (RMSE), against the RBA's 0.92; from 2007, outside the "
        "pandemic, by 0.62 against 0.54. Our data or models have changed since."
    )


def test_warnings_and_users_text_reach_the_page_the_brief_and_the_workbook(
    demo_warehouse, tmp_path
):
    copy = altered(
        demo_warehouse,
        tmp_path,
        *NO_EDITION,
        NO_OUTSIDERS,
        *made_stale("outlook"),
        ("UPDATE results SET custom_settings = ? WHERE asset = 'outlook'", [MARKUP + " x" * 400]),
        outsider(MARKUP, "2026-02-01", 3.0),
    )
    page = page_of(copy, "outlook")
    assert MARKUP in text_of(page, "td") and MARKUP in text_of(page, ".notice")
    assert not page.select("img, b")
    assert stamp_of(figures_of(page)["forecast_inflation"]) == "SIMULATED DATA · STALE RESULTS"

    assert "SIMULATED" in run("brief", copy, "--output", tmp_path / "new/brief.pdf")
    first, second = pages_of(tmp_path / "new/brief.pdf")
    assert all("SIMULATED DATA · STALE RESULTS" in each for each in (first, second))
    assert "have changed since these forecasts were made" in first and "our own settings" in first
    assert MARKUP in second and "OUR RECORD" in second and "gdp_volume" not in first

    book = first_sheets(copy, tmp_path)
    cells = [row[0] for row in book["Summary"].rows if row and row[0].value]
    assert cells[0].value.startswith("SIMULATED") and "have changed since" in cells[1].value
    assert [x.data_type for x in cells if x.value.startswith(MARKUP)] == ["s"]
    book.close()


def test_the_first_sheets_have_a_column_for_each_series(real_warehouse, tmp_path):
    book = first_sheets(real_warehouse, tmp_path)

    def value(sheet, heading, under, *date):
        _, headings, units, *rows = book[sheet].values
        [row] = [each for each in rows if each[0] == datetime.datetime(*date)]
        columns = zip(headings, units, row, strict=True)
        [found] = [x for a, b, x in columns if a == heading and under in b]
        return pytest.approx(found, abs=1e-9)

    assert book.sheetnames[0] == "Summary"
    ahead = query(real_warehouse, TODAY, "gdp_growth", "2027Q2").iloc[0, 0]
    assert value("Forecasts by quarter", "GDP growth", "Year-ended", 2027, 6, 30) == ahead
    high = query(real_warehouse, "SELECT nairu_high FROM outlook WHERE period = '2019Q4'").iloc[
        0, 0
    ]
    assert value("Estimates by quarter", "NAIRU", "Outlook model; 90% high", 2019, 12, 31) == high
    cpi = query(real_warehouse, "FROM series WHERE name = 'headline_cpi' AND period = '2020Q1'")
    heading = "Consumer price index, all groups"
    assert value("Quarterly data", heading, "A2325846C", 2020, 3, 31) == cpi["value"].item()
    book.close()


def test_without_the_var_the_outlook_leads(demo_warehouse, tmp_path):
    gone = ("DELETE FROM results WHERE asset IN ('var', 'pooled')",)
    gone += ("DELETE FROM forecasts WHERE model != 'outlook'",)
    table = story_of(altered(demo_warehouse, tmp_path, *NO_EDITION, *gone)).forecasts
    own = query(tmp_path, FORECAST.replace("pooled", "outlook"), "inflation", "2026Q2").iloc[0, 0]
    assert "the outlook model alone" in table.note and table.rows[0][2] == f"{own:.1f}"


def test_without_a_forecast_the_page_says_so_and_there_is_no_brief(demo_warehouse, tmp_path):
    copy = altered(
        demo_warehouse, tmp_path, *NO_EDITION, "DELETE FROM results WHERE asset = 'outlook'"
    )
    page = page_of(copy, "outlook", "rate_path")
    assert "has no forecast" in text_of(page, ".notice") and not page.select(".rate-tool")
    assert len(page.select("#outlook .card")) == 6
    with pytest.raises(InputError, match="no forecast to write a brief about"):
        run("brief", copy)
    with pytest.raises(InputError, match="is not a PDF file"):
        run("brief", demo_warehouse, "--output", copy / "macro.duckdb")
