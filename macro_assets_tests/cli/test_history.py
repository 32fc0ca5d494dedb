"""`macro backfill` and `macro compare`, and the views that compare vintages."""

import re
import shutil

import numpy as np
import pytest

from macro_assets.registry import parse_settings, registry
from macro_assets.sources.demo.series import simulate
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.publish import publish
from macro_assets_tests.pipeline import build, write_tidy
from macro_assets_tests.report.support import page_of, text_of, whole_report
from macro_assets_tests.support import EditedPackage, built_once, macro, query

pytestmark = [pytest.mark.system, pytest.mark.extended]

SERIES = simulate(1).series


@pytest.fixture(scope="module")
def history(tmp_path_factory):
    """2025Q1 is broken; 2025Q2 first showed higher unemployment; the rest were never revised."""

    def backfill(folder):
        folder.mkdir()
        (folder / "2025Q1.csv").write_text("series_id,period,value\nA2304402X,2025Q1,lots\n")
        first = {name: SERIES[name].loc[:"2025Q2"].copy() for name in ("gdp_volume", "unemployed")}
        first["unemployed"].iloc[-4:] *= 1.1
        write_tidy(folder / "2025Q2.csv", first)
        sources = ["--source", write_tidy(folder / "now.csv", SERIES)]
        sources += ["--source", folder / "{vintage}.csv"]
        options = ["--only", "scenarios", "--only", "history", "--warehouse", folder / "warehouse"]
        done = macro("backfill", "2025Q1..2025Q4", *sources, *options, expect=2)
        again = macro("backfill", "2025Q4", *sources, *options)
        (folder / "first.txt").write_text(done.stdout + done.stderr)
        (folder / "again.txt").write_text(again.stdout + again.stderr)

    return built_once(tmp_path_factory, "history", backfill)


def changes(warehouse, vintage):
    sql = "FROM comparisons WHERE vintage = ? AND variable = 'nairu'"
    return query(warehouse, sql, vintage).set_index("component")


def test_a_backfill_goes_on_past_a_failure_and_resumes(history):
    kinds = query(history / "warehouse", "SELECT vintage, kind FROM vintages ORDER BY 1")
    assert dict(kinds.values) == {
        "2025Q2": "as_published",
        "2025Q3": "truncated",
        "2025Q4": "as_published",
    }
    output = (history / "first.txt").read_text()
    assert "Error in 2025Q1: 2025Q1.csv" in output
    assert "2025Q3.csv: there is no such file" in output
    assert "passed in" in output
    assert "passed in" not in (history / "again.txt").read_text()


def test_unrevised_data_explain_none_of_the_change(history):
    found = changes(history / "warehouse", "2025Q4")["change"]
    ends = query(history / "warehouse", "FROM headline WHERE period = vintage")["nairu"]
    assert found["total"] == pytest.approx(ends[2] - ends[1], abs=1e-5)
    assert (found["revised_data"], found["method"]) == pytest.approx((0, 0), abs=1e-5)
    assert found["hindsight"] + found["movement"] == pytest.approx(found["total"], abs=1e-5)
    assert query(history / "warehouse", "FROM input_revisions WHERE vintage = '2025Q4'").empty


def test_a_revision_is_measured_and_named(history):
    found = changes(history / "warehouse", "2025Q3")
    revised = found.loc["revised_data"]
    assert revised["change"] < -5 * revised["monte_carlo_error"] < 0
    assert revised["change"] + found["change"]["new_quarters"] == pytest.approx(
        found["change"]["total"]
    )
    inputs = query(history / "warehouse", "FROM input_revisions WHERE vintage = '2025Q3'")
    assert set(inputs["name"]) == {
        *("unemployment_rate", "unemployment_change", "speed_limit", "employment_growth")
    }


def test_compare_prints_the_published_split_or_refits_another_pair(history):
    warehouse = ("--warehouse", history / "warehouse")
    stored = macro("compare", "2025Q2", "2025Q3", *warehouse)
    revised = f"{changes(history / 'warehouse', '2025Q3')['change']['revised_data']:+.3f}"
    assert revised in stored.stdout
    assert "unemployment_rate" in stored.stdout
    assert "Refitting" not in stored.stderr
    wider = macro("compare", "2025Q2", "2025Q4", *warehouse)
    assert "Refitting" in wider.stderr
    assert revised in wider.stdout
    assert "not published" in macro("compare", "2025Q1", "2025Q4", *warehouse, expect=2).stderr


def test_a_change_of_settings_is_not_blamed_on_the_data(history, tmp_path):
    warehouse = shutil.copytree(history / "warehouse", tmp_path / "warehouse")
    settings = parse_settings({"nairu": {"fixed": {"nairu_innovation": 0.02}}})
    build(warehouse, ["kept"], ["history"], settings=settings)
    found = changes(warehouse, "2025Q4")
    assert abs(found["change"]["method"]) > 5 * found["monte_carlo_error"]["method"] > 0
    assert found["change"]["revised_data"] == 0
    assert "Left out: 2 quarters first" in text_of(page_of(warehouse, "revisions"))


def test_a_change_of_code_is_not_blamed_on_the_data(history, tmp_path):
    at = ("--warehouse", shutil.copytree(history / "warehouse", tmp_path / "warehouse"))
    publish(Folder(at[1]), "2025Q4", registry().schema, retired=["comparison"])
    edited = EditedPackage(tmp_path)
    edited.replace("models/nairu/states.py", '"nairu_innovation", 0.15', '"nairu_innovation", 0.02')
    nairu = edited.macro("compare", "2025Q3", "2025Q4", *at).stdout.split("Output gap")[0]
    causes = {x: float(y) for x, y in re.findall(r"(?m)^(\S.*?) +([-+]\d\.\d{3}) ", nairu)}
    assert causes["Revised data"] == 0
    parts = causes["Changed settings or code"] + causes["Data after 2025Q3"]
    assert parts == pytest.approx(causes["Total"], abs=0.002)


def test_a_comparison_is_stale_once_the_previous_vintage_is_refitted(history, tmp_path):
    warehouse = shutil.copytree(history / "warehouse", tmp_path / "warehouse")
    assert not changes(warehouse, "2025Q4")["stale"].any()
    settings = parse_settings({"nairu": {"fixed": {"nairu_innovation": 0.1}}})
    build(warehouse, ["kept"], ["nairu"], "2025Q3", settings)
    assert changes(warehouse, "2025Q4")["stale"].all()
    assert "nairu of vintage 2025Q3 has changed" in macro("status", "--warehouse", warehouse).stdout


def test_revision_statistics_and_scores_follow_from_the_headline(history):
    warehouse = history / "warehouse"
    headline = query(warehouse, "FROM headline").set_index(["vintage", "period"])
    quarters = ["2025Q2", "2025Q3"]
    first = headline.loc[[(each, each) for each in quarters]].droplevel(0)
    latest = headline.loc["2025Q4"]
    revision = latest["nairu"][quarters] - first["nairu"]
    held = latest["nairu"][quarters].between(first["nairu_low"], first["nairu_high"])
    found = query(warehouse, "FROM revision_statistics WHERE variable = 'nairu'").iloc[0]
    assert list(found[["quarters", "mean_revision", "rms_revision", "share_band_held"]]) == (
        pytest.approx([2, revision.mean(), np.sqrt(np.mean(revision**2)), held.mean()])
    )

    hold = (
        "scenario = 'hold' AND method = 'monte_carlo' AND period = '2025Q4' AND vintage = '2025Q2'"
    )
    projected = query(warehouse, f"FROM scenarios WHERE {hold}").set_index("variable")["median"]
    scores = query(warehouse, "FROM scenario_scores WHERE horizon = 2").set_index("variable")
    actual = latest["unemployment_rate"]["2025Q4"]
    assert list(scores.loc["unemployment", ["rmse_hold", "rmse_no_change"]]) == pytest.approx(
        np.abs([projected["unemployment"] - actual, first["unemployment_rate"]["2025Q2"] - actual])
    )
    inflation = 100 * ((1 + SERIES["trimmed_mean_qq"]["2025Q4"] / 100) ** 4 - 1)
    error = projected["inflation"] - inflation
    assert scores["mean_error_hold"]["inflation"] == pytest.approx(error, abs=1e-3)


def test_the_report_carries_the_comparison_and_the_revisions(history):
    page = whole_report(history / "warehouse" / "reports" / "2025Q4.html")
    for text in ("Change since vintage 2025Q3", "First and latest estimates of the NAIRU"):
        assert text in page
    assert "conditional on an unchanged cash rate" in page
    first = whole_report(history / "warehouse" / "reports" / "2025Q2.html")
    assert "Why the estimates moved" not in first


def printed_estimates(output, vintage):
    (line,) = (each for each in output.splitlines() if each.startswith(f"{vintage} "))
    return line.split()[2:-1]


def test_a_backfill_ends_with_the_outlooks_estimates_and_then_the_nairu_models(warehouse):
    done = macro(
        "backfill", "2025Q4", "--source", "demo", "--only", "data", "--warehouse", warehouse
    )
    newest = "SELECT nairu, output_gap FROM {} WHERE period = vintage"
    expected = [query(warehouse, newest.format(view)).iloc[0] for view in ("outlook", "headline")]
    assert printed_estimates(done.stdout, "2025Q4") == [f"{x:.2f}" for row in expected for x in row]
    assert re.search("Kind +Outlook +Gap +NAIRU model +Gap +This run", done.stdout)


def test_a_backfill_has_no_columns_for_a_model_that_it_lacks(history):
    output = (history / "first.txt").read_text()
    assert re.search("Kind +NAIRU model +Gap +This run", output)
    assert len(printed_estimates(output, "2025Q3")) == 2
