"""What the page says and draws, against the warehouse's own rows."""

import re

import numpy as np
import pytest

from macro_assets.editions.snapshot import edition_snapshot
from macro_assets.report import wording
from macro_assets.report.blocks import Section
from macro_assets.report.overlays import read_overlays
from macro_assets.report.page import render
from macro_assets.report.writing import write_report
from macro_assets_tests.report.support import (
    AWKWARD,
    NO_EDITION,
    SECTIONS,
    altered,
    figures_of,
    made_stale,
    page_of,
    parse,
    sections,
    stamp_of,
    table_of,
    text_of,
    whole_report,
)
from macro_assets_tests.support import query


@pytest.fixture(scope="module")
def real_page(real_warehouse):
    return parse(whole_report(real_warehouse / "reports/2025Q4.html"))


def test_the_real_run_ends_with_the_path_of_a_complete_report(real_warehouse, real_page):
    *_, before, last_line = (real_warehouse / "run-output.txt").read_text().splitlines()
    with edition_snapshot(real_warehouse) as published:
        expected = [section.key for section in SECTIONS if section.applies(published)]
        stem = real_warehouse / "reports" / published.file_stem
    assert before.split() == ["Brief:", f"{stem}.pdf"]
    assert last_line.split() == ["Report:", f"{stem}.html"]
    assert [section["id"] for section in real_page.select("section")] == expected
    assert not real_page.select(".notice.error")
    assert not re.search(r"\b(nan|None|NaT)\b|Not published|SIMULATED", text_of(real_page, "body"))


def test_the_cross_checks_are_a_linked_page(real_warehouse):
    names = ("2025Q4.html", "2025Q4-appendix.html")
    first, second = (parse((real_warehouse / "reports" / x).read_text("utf-8")) for x in names)
    assert first.select("#outlook") and not first.select("#headline") and second.select("#headline")
    for page, name in zip((second, first), names, strict=True):
        linked = real_warehouse / "reports" / page.select("nav a")[-1]["href"]
        assert linked.name.startswith("edition-1-")
        assert linked.read_bytes() == (real_warehouse / "reports" / name).read_bytes()


def test_the_appendix_gives_the_headline_numbers(real_warehouse, real_page):
    row = query(real_warehouse, "FROM headline WHERE period = '2025Q4'").iloc[0]
    cards = [text_of(card, "dt, dd") for card in real_page.select("#headline .card")]
    assert cards[0] == (
        f"NAIRU {row.nairu:.2f}% 2025Q4 · 90% interval {row.nairu_low:.2f} to {row.nairu_high:.2f}"
    )
    assert f"unemployment is below the NAIRU {row.p_below_nairu:.0%}" in cards[1]
    assert f"{row.nairu - row.unemployment_rate:.2f} points below the NAIRU" in text_of(real_page)


def test_charts_draw_the_published_numbers_on_their_dates(real_warehouse, real_page):
    rows = query(real_warehouse, "FROM headline ORDER BY period")
    low, high, median, actual = figures_of(real_page)["nairu"]["data"]
    drawn = {"nairu_low": low, "nairu_high": high, "nairu": median, "unemployment_rate": actual}
    for column, trace in drawn.items():
        assert trace["x"] == rows["date"].dt.strftime("%Y-%m").tolist()
        np.testing.assert_allclose(trace["y"], rows[column], atol=1e-5)


def test_stacked_bars_sum_to_their_line(real_page):
    stacked = {
        name: figure["data"]
        for name, figure in figures_of(real_page).items()
        if name.startswith(("decomposition_", "drivers_", "growth_contributions"))
    }
    assert {"drivers_wages", "decomposition_hcoe", "decomposition_ulc.nairu_core"} < stacked.keys()
    for line, *bars in stacked.values():
        np.testing.assert_allclose(np.sum([bar["y"] for bar in bars], 0), line["y"], atol=1e-4)


def test_each_bar_is_the_part_that_it_names(real_warehouse, real_page):
    sql = "FROM decompositions WHERE model = 'nairu' AND equation = 'prices' ORDER BY period"
    year = query(real_warehouse, sql).tail(4)
    traces = figures_of(real_page)["decomposition_prices"]["data"]
    drawn = {trace["name"].lower(): trace["y"][-1] for trace in traces}
    parts = ["observed", "anchor", "demand", "supply", "residual"]
    assert drawn == pytest.approx(year[parts].sum().to_dict(), abs=1e-4)


@pytest.mark.parametrize(("method", "title"), [("monte_carlo", "sh"), ("deterministic", "no")])
def test_scenario_tables_match_their_method(real_warehouse, real_page, method, title):
    table = table_of(real_page, f"Each scenario in 2026Q4, with {title}")
    sql = """SELECT median, p_inflation_in_band FROM scenarios
             JOIN scenario_outcomes USING (method, scenario, period)
             WHERE method = ? AND scenario = '+100bp' AND variable = 'inflation'"""
    median, inside = query(real_warehouse, sql, method).iloc[0]
    assert list(table)[::4] == ["+200bp", "Hold", "−200bp"]
    assert table["+100bp"][1].startswith(f"{median:.1f} (")
    assert table["+100bp"][2] == f"{inside:.0%}"


def test_year_ended_scenarios_compound_their_quarters(real_warehouse, real_page):
    sql = """SELECT 100 * (product(1 + median / 100) ^ 0.25 - 1) FROM scenarios
             WHERE method = 'monte_carlo' AND scenario = 'hold' AND variable = 'inflation'"""
    expected = query(real_warehouse, sql).iloc[0, 0]
    traces = figures_of(real_page)["scenarios_inflation_year_ended"]["data"]
    [hold] = [trace["y"] for trace in traces if trace["name"] == "Hold"]
    assert (hold[0], hold[-1]) == pytest.approx((3.4, expected), abs=1e-4)
    assert table_of(real_page, "Each scenario in 2026Q4")["Hold"][-1] == f"{expected:.1f}"
    assert "exchange rate is an assumption" in text_of(real_page, "#scenarios .notice")


def test_the_drift_in_expectations_has_the_sign_of_the_table_under_it(real_warehouse, real_page):
    last = "SELECT arg_max(median, period) FROM estimates WHERE model = 'expectations_' || ?"
    free, target = (query(real_warehouse, last, x).iloc[0, 0] for x in ("unanchored", "target"))
    [trace] = figures_of(real_page)["deanchoring_gap"]["data"]
    assert trace["y"][-1] == pytest.approx(free - target, abs=1e-4)


def test_the_labour_force_average_is_shown_beside_the_other_rate(real_page):
    recent = table_of(real_page, "The recent past")
    assert recent["Unemployment, Labour Force average"][:2] == ["4.26", "4.32"]
    assert recent["Unemployment, Modellers' Database"][:2] == ["4.28", "4.23"]


def test_what_is_less_trusted_is_folded_away_and_says_what_it_is_good_for(real_page):
    main = [each["id"] for each in real_page.select("main > section")]
    assert main == ["outlook", "rate_path", "position", "shipped_record"]
    for section in real_page.select("#appendix section"):
        assert not section.details.has_attr("open") and section.summary.span.text.endswith(".")


def test_it_gives_the_caveats_and_the_splices(real_page):
    assert "Scenarios are not forecasts" in text_of(real_page, "#scenarios .notice")
    assert "75bp below neutral" in text_of(real_page, "#policy .notice")
    splices = table_of(real_page, "Splices and stand-ins")
    assert splices["import_prices"][-1].startswith("stand-in")
    assert "monthly_hours" not in splices  # which was only cut


def test_every_chart_has_its_own_name_a_unit_a_source_and_data(real_page):
    figures = figures_of(real_page)
    assert len(figures) == len(real_page.select("figure"))
    for each in real_page.select("figure"):
        assert text_of(each, ".unit")
        assert re.search(r"Sources: \w", each.figcaption.text)
        assert any(trace["y"] for trace in figures[each["data-name"]]["data"])


def test_simulated_data_is_labelled_on_the_page_and_every_chart(demo_warehouse):
    page = parse(whole_report(demo_warehouse / "reports/2025Q4.html"))
    assert page.title.text.startswith("SIMULATED")
    assert "SIMULATED DATA" in text_of(page, ".simulated")
    assert {stamp_of(figure) for figure in figures_of(page).values()} == {"SIMULATED DATA"}
    assert "Sources: ABS" not in text_of(page)
    assert not page.select(".notice.error")


@pytest.mark.parametrize(
    ("models", "assets"),
    [
        (".*", "nairu.*|expectations.*|growth_accounting|markov|dsge"),
        ("nairu|expectations_(target|market)", "nairu(_crit.*|_dec.*)?|expectations_[tmv].*"),
    ],
    ids=["every model", "the main models"],
)
def test_absent_models_are_said_to_be_absent(demo_warehouse, tmp_path, models, assets):
    tables = query(
        demo_warehouse,
        """SELECT table_name, list(column_name) FROM duckdb_columns() JOIN duckdb_tables()
           USING (table_oid, table_name) GROUP BY 1 HAVING bool_or(column_name = 'stale')""",
    )
    built_on = "scenarios_.*|transmission|policy_rules|anchoring_signs|deanchoring_gap"
    copy = altered(
        demo_warehouse,
        tmp_path,
        *(
            (f"DELETE FROM {name} WHERE model SIMILAR TO ?", [models])
            if "model" in columns
            else f"DELETE FROM {name} WHERE {models == '.*'}"
            for name, columns in tables.to_numpy()
            if name not in ("series", "provenance")
        ),
        ("DELETE FROM results WHERE asset SIMILAR TO ?", [f"{assets}|{built_on}"]),
        "DELETE FROM series WHERE name = 'deanchoring_gap'",
        *NO_EDITION,
    )
    page = page_of(copy)
    for key in ("headline", "nairu", "expectations", "scenarios", "policy", "criticism"):
        assert "Not published in this vintage" in text_of(page, f"#{key} .notice")
    assert "nairu" not in figures_of(page)
    assert ("nairu_models" in figures_of(page)) == (models != ".*")


def test_only_what_is_stale_is_stamped(real_warehouse, tmp_path):
    page = page_of(altered(real_warehouse, tmp_path, *made_stale("nairu_core")), "nairu", "outlook")
    stamps = {name: stamp_of(figure) for name, figure in figures_of(page).items()}
    assert stamps.pop("nairu_models") == "STALE RESULTS"
    assert set(stamps.values()) == {""} and {"nairu", "forecast_inflation"} < stamps.keys()
    assert "gdp_volume has changed" in text_of(page, "#nairu .notice.warning")
    assert "nairu_core" not in text_of(page, "#outlook")
    assert "Five-equation model (stale)" in table_of(page, "Each model")


def test_a_faulty_section_spoils_no_other_and_is_tried_again(demo_warehouse, tmp_path):
    def build(published):
        yield "Half a section"
        yield published.rows("no_such_table")

    chosen = [Section("faulty", "Faulty", build), *sections("headline")]
    with edition_snapshot(demo_warehouse) as published:
        for _ in range(2):
            written = write_report(published, target=tmp_path / "page.html", sections=chosen)
            assert [fault.section for fault in written.faults] == ["faulty"]
    page = parse(whole_report(written.path))
    assert "no_such_table" in text_of(page, "#faulty .notice.error")
    assert "Half a section" not in text_of(page)
    assert len(page.select("#headline .card")) == 6


def test_it_is_written_again_only_if_something_changed(demo_warehouse, tmp_path):
    target, overlay = tmp_path / "page.html", tmp_path / "mine.csv"

    def reused(warehouse, *overlays):
        with edition_snapshot(warehouse) as published:
            return write_report(published, [], read_overlays(overlays), target).reused

    assert [reused(demo_warehouse), reused(demo_warehouse)] == [False, True]
    target.write_bytes(target.read_bytes()[:5000])
    assert not reused(demo_warehouse)
    older = "INSERT INTO vintages SELECT '2001Q1', kind, published_at FROM vintages"
    assert not reused(altered(demo_warehouse, tmp_path / "more", older))
    for value in (4.5, 4.6):
        overlay.write_text(f"series_id,period,value\nmine,2020Q1,4.4\nmine,2020Q2,{value}\n")
        assert not reused(demo_warehouse, overlay)


def test_overlays_join_the_chart_that_their_names_suggest(real_warehouse, shared_data, tmp_path):
    other = tmp_path / "other.csv"
    other.write_text("series_id,period,value\nmy series,2020-01,2\nmy series,2020-02,3\n")
    overlays = read_overlays([shared_data / "reference/published_estimates.csv", other])
    figures = figures_of(page_of(real_warehouse, "nairu", "output", overlays=overlays))
    traces = {key: {each["name"]: each for each in fig["data"]} for key, fig in figures.items()}
    assert {"NAIRU_MARTIN", "NAIRU_OECD", "NAIRU_GROSS"} < traces["nairu"].keys()
    assert traces["nairu"]["NAIRU_MARTIN"]["x"][0] == "1984-09"
    assert [key for key in traces if "OUTPUT_GAP_IMF" in traces[key]] == ["output_gap"]
    assert traces["overlay_1"]["my series"]["y"] == [2, 3]


def test_text_from_files_stays_text(demo_warehouse, tmp_path):
    copy = altered(
        demo_warehouse,
        tmp_path,
        ("UPDATE provenance SET file = $1, note = $1", [AWKWARD]),
        ("UPDATE checks SET passed = false, detail = ? WHERE name = 'r_hat'", [AWKWARD]),
    )
    page = page_of(copy, "outlook", "headline", "diagnostics", "sources")
    assert "A later estimate failed our checks. Edition 1 stands" in text_of(
        page, "#outlook .error"
    )
    for key in ("headline", "diagnostics", "sources"):
        assert AWKWARD in text_of(page, f"#{key}")
    assert not page.select("img, b")


def test_a_number_that_json_cannot_hold_is_a_fault_not_a_blank_chart(demo_warehouse, tmp_path):
    copy = altered(demo_warehouse, tmp_path, "UPDATE estimates SET hdi_high = 'inf'")
    with edition_snapshot(copy) as published:
        assert len(render(published, sections=sections("nairu")).faults) == 1


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (wording.signed(-0.004), "0.00"),
        (wording.signed(0.126), "+0.13"),
        (wording.number(-1234.5, 1), "−1,234.5"),
        (wording.number(float("nan")), "–"),
        (wording.probability(1.0), ">99%"),
        (wording.probability(0.0), "<1%"),
        (wording.above_or_below(-0.35), "0.35 points below"),
        (wording.above_or_below(0.001), "level with"),
        (wording.listed("abc"), "a, b and c"),
    ],
)
def test_wording(text, expected):
    assert text == expected
