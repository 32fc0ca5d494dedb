"""The first screen, the PDF and the first sheets, against the warehouse's own rows."""

import datetime

import openpyxl
import pytest
from pypdf import PdfReader
from typer.testing import CliRunner

from macro_assets.cli.main import app
from macro_assets.common.errors import InputError
from macro_assets.topics.brief.sheets import front_sheets
from macro_assets.topics.brief.story import read_story
from macro_assets.warehouse.snapshot import snapshot
from macro_assets.warehouse.workbook import write_workbook
from macro_assets_tests.report.support import (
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
AN_UPDATE = (
    """INSERT INTO update_summaries (vintage, as_of, cash_rate, fits, stale)
       VALUES ('2025Q4', '2026-04-30', 4.1, 'a', false)""",
    """INSERT INTO updates BY NAME
       SELECT vintage, DATE '2026-04-30' AS as_of, path, variable, period, horizon, stale,
              level AS median, level - 0.8224 AS hdi_low, level + 0.8224 AS hdi_high,
              level - 0.5 AS hdi70_low, level + 0.5 AS hdi70_high, median AS vintage_median,
              (horizon > 1 OR variable NOT IN ('unemployment', 'cash_rate'))::INT AS narrowing
       FROM (SELECT * EXCLUDE variable FROM forecasts
             WHERE model = 'pooled' AND path = 'model' AND variable = 'inflation'),
            (VALUES ('inflation', 9.0), ('unemployment', 4.0), ('gdp_growth', 2.0),
                    ('cash_rate', 4.4), ('output_gap', 0.3), ('nairu', 4.9), ('gdp_growth_qq', 0.5),
                    ('neutral_rate', 2.1), ('potential_growth', 2.2)) levels(variable, level)
       WHERE variable != 'gdp_growth_qq' OR horizon <= 2""",
    """INSERT INTO update_probabilities BY NAME
       SELECT vintage, as_of, path, period, stale, 0.02 AS p_in_band
       FROM updates WHERE variable = 'inflation'""",
    """INSERT INTO update_news BY NAME
       SELECT vintage, as_of, variable, period, stale, news.*, '%' AS measure, 4 AS expected
       FROM updates, (VALUES ('jobs', 'monthly_unemployment_rate', '2026-02', 1, 4.2, -0.04),
                             ('jobs', 'monthly_unemployment_rate', '2026-03', 2, 3.9, -0.03),
                             ('world', 'oil_price', '2026-04', 3, 99.0, 0.4))
                     news(release, series, reference_period, position, actual, effect)""",
)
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
    with snapshot(warehouse) as published:
        return read_story(published)


def first_sheets(warehouse, folder):
    with snapshot(warehouse) as published:
        write_workbook({}, ["About"], folder / "out.xlsx", front=front_sheets(published))
    return openpyxl.load_workbook(folder / "out.xlsx", read_only=True)


def rows_of(table):
    """By first cell. Of rows with one label, the first."""
    return {row[0]: row[1:] for row in reversed(table.rows)}


def test_the_first_screen_and_the_brief_give_the_published_numbers(real_warehouse):
    def one(sql, *parameters):
        return query(real_warehouse, sql, *parameters).iloc[0]

    estimate = "FROM estimates WHERE model = 'outlook' AND period = '2025Q4' AND variable = ?"
    nairu, gap, neutral, stance = (
        one(estimate, x) for x in ("nairu", "unemployment_gap", "neutral_rate", "policy_stance")
    )
    back = one("""SELECT strftime(max(date) + INTERVAL 3 MONTH, '%B %Y') AS month FROM forecasts
                  WHERE model = 'pooled' AND path = 'model' AND variable = 'inflation'
                    AND median >= 3.05""")
    expected = [
        f"above the target band; our central forecast has it back inside by {back['month']}",
        f"fall from 3.4 to {one(FORECAST, 'inflation', '2027Q4')['median']:.1f} per cent",
        f"was 4.3 per cent in the December quarter against a NAIRU of {nairu['median']:.1f}",
        f"{gap['p_below_zero']:.0%} chance of being below it",
        f"3.60 per cent against a neutral rate of {neutral['median'] + 2.5:.1f}",
        f"{1 - stance['p_below_zero']:.0%} chance of being above it",
        "inflation rose from 3.0 to 3.4 per cent",
    ]
    page = page_of(real_warehouse, "outlook")
    first, second = pages_of(real_warehouse / "reports/2025Q4.pdf")
    for text in (text_of(page, ".verdict, .answers"), first):
        assert [each for each in expected if each not in text] == []
    quarters = ("2026Q2", "2026Q4", "2027Q2", "2027Q4", "2028Q2", "2028Q4")
    medians = [f"{one(FORECAST, 'unemployment', x)['median']:.1f}" for x in quarters]
    assert f"Unemployment rate 4.3 {' '.join(medians)}" in first
    assert "have not been scored" in second and "RBA did not" not in second
    box = PdfReader(real_warehouse / "reports/2025Q4.pdf").pages[0].mediabox
    assert (round(box.width), round(box.height)) == (595, 842)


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
    story = story_of(altered(demo_warehouse, tmp_path, NO_OUTSIDERS, *rows))
    [line] = [each for each in story.fans["inflation"].layers if each.name.startswith("RBA")]
    assert (line.name, line.values.tolist()) == ("RBA, May 2026", [9.5])
    assert rows_of(story.forecasts)["RBA, May 2026"] == ["", "", "9.5", "", "", "", ""]
    assert "had seen a later quarter's CPI" in story.forecasts.note
    assert rows_of(story.ranges[0])["Range"][0].endswith(" to 9.5")


def test_an_update_leads_and_says_what_each_release_changed(real_warehouse, tmp_path):
    copy = altered(real_warehouse, tmp_path, *AN_UPDATE)
    story, before = story_of(copy), query(copy, FORECAST, "inflation", "2026Q4").iloc[0, 0]
    change, _, capacity, policy = story.answers
    assert story.verdict.kicker == "Update to April 2026 · jobs to March"
    assert story.verdict.text.endswith("still above in December 2028")
    assert change.finding.endswith(f"2026 inflation forecast up from {before:.1f} to 9.0 per cent.")
    assert change.evidence.startswith("It was raised by oil, and lowered by jobs figures.")
    # Every sd is 0.5: Φ(0.9 / √0.5) is 0.90, and Φ((4.1 − 2.1 − 2.5) / 0.5) is 0.16.
    assert (
        "4.0 per cent in the March quarter against a NAIRU of 4.9, with a 90%" in capacity.evidence
    )
    assert "4.10 per cent against a neutral rate of 4.6, with a 16% chance" in policy.evidence
    releases = rows_of(story.causes[0])
    assert releases["Unemployment, %"][:3] == ["Mar", "3.9", "−0.07"]
    assert releases["All"][2] == "+0.33"
    run("brief", copy)
    first, second = pages_of(copy / "reports/2025Q4.pdf")
    assert first.index("New data") < first.index("Trimmed mean inflation is forecast")
    assert "What each release changed" in second
    assert text_of(page_of(copy, "outlook"), ".answers").startswith("New data")


def test_a_stale_update_does_not_lead(real_warehouse, tmp_path):
    stale = "UPDATE update_summaries SET stale = true"
    story = story_of(altered(real_warehouse, tmp_path, *AN_UPDATE, stale))
    assert story.answers == story_of(real_warehouse).answers


def test_the_record_is_given_with_its_hindsight(demo_warehouse, tmp_path):
    scores = """INSERT INTO track_scores BY NAME
        SELECT *, '2025Q2' AS vintage, false AS stale
        FROM (VALUES ('calm_from_2007', 57, 'pooled', 'inflation', 4, 0.66),
                     ('calm_from_2007', 57, 'rba', 'inflation', 4, 0.54),
                     ('calm_from_2007', 57, 'pooled', 'unemployment', 4, 0.38),
                     ('calm_from_2007', 57, 'rba', 'unemployment', 4, 0.48),
                     ('calm_from_2007', 49, 'pooled', 'inflation', 8, 9.0),
                     ('calm_late', 28, 'pooled', 'inflation', 4, 0.78),
                     ('calm_late', 28, 'rba', 'inflation', 4, 0.61))
             scores(sample, count, model, variable, horizon, rmse)"""
    assert story_of(altered(demo_warehouse, tmp_path, scores)).record == (
        "Over 57 past forecasts a year ahead, outside the pandemic, our typical error (RMSE, in "
        "points) was 0.7 for inflation (the RBA's 0.5) and 0.4 for unemployment (the RBA's 0.5). "
        "On the years that played no part in choosing the models, it was 0.8 for inflation (the "
        "RBA's 0.6). We built the models knowing how history went, and the RBA did not. The record "
        "was last run on vintage 2025Q2."
    )


def test_warnings_and_users_text_reach_the_page_the_brief_and_the_workbook(
    demo_warehouse, tmp_path
):
    copy = altered(
        demo_warehouse,
        tmp_path,
        *made_stale("outlook"),
        ("UPDATE results SET custom_settings = ? WHERE asset = 'outlook'", [MARKUP + " x" * 400]),
        outsider(MARKUP, "2026-02-01", 3.0),
        *(outsider(f"Bank {n}", "2026-02-01", 3.0) for n in range(25)),
    )
    page = page_of(copy, "outlook")
    assert MARKUP in text_of(page, "td") and MARKUP in text_of(page, ".notice")
    assert not page.select("img, b")
    assert stamp_of(figures_of(page)["forecast_inflation"]) == "SIMULATED DATA · STALE RESULTS"

    assert "SIMULATED" in run("brief", copy, "--output", tmp_path / "new/brief.pdf")
    first, second = pages_of(tmp_path / "new/brief.pdf")
    assert all("SIMULATED DATA · STALE RESULTS" in each for each in (first, second))
    assert "gdp_volume has changed" in first and MARKUP in first
    assert MARKUP in second and "Bank 24" in second and "Our record" in second

    book = first_sheets(copy, tmp_path)
    cells = [row[0] for row in book["Summary"].rows if row and row[0].value]
    assert cells[0].value.startswith("SIMULATED") and cells[1].value.startswith("Stale: outlook")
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
    ahead = query(real_warehouse, FORECAST, "gdp_growth", "2027Q2").iloc[0, 0]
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
    table = story_of(altered(demo_warehouse, tmp_path, *gone)).forecasts
    own = query(tmp_path, FORECAST.replace("pooled", "outlook"), "inflation", "2026Q2").iloc[0, 0]
    assert "the outlook model alone" in table.note and table.rows[0][2] == f"{own:.1f}"


def test_without_a_forecast_the_page_says_so_and_there_is_no_brief(demo_warehouse, tmp_path):
    copy = altered(demo_warehouse, tmp_path, "DELETE FROM results WHERE asset = 'outlook'")
    page = page_of(copy, "outlook", "rate_path")
    assert "has no forecast" in text_of(page, ".notice") and not page.select(".rate-tool")
    assert len(page.select("#outlook .card")) == 6
    with pytest.raises(InputError, match="no forecast to write a brief about"):
        run("brief", copy)
    with pytest.raises(InputError, match="is not a PDF file"):
        run("brief", demo_warehouse, "--output", copy / "macro.duckdb")
