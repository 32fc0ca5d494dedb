import pytest

from macro_assets_tests.report.support import altered, figures_of, parse, whole_report
from macro_assets_tests.support import invoke


def test_overlays_from_the_settings_and_the_command_line_are_both_drawn(demo_warehouse, tmp_path):
    for name, last in (("a", 4.6), ("b", 4.7)):
        rows = f"series_id,period,value\nnairu {name},2020Q1,4.5\nnairu {name},2020Q2,{last}\n"
        (tmp_path / f"{name}.csv").write_text(rows)
    (tmp_path / "settings.toml").write_text("[report]\noverlays = ['a.csv']")
    arguments = ["--overlay", "b.csv", "--config", "settings.toml", "--output", "new/page.html"]
    done = invoke("report", *arguments, "--warehouse", demo_warehouse, cwd=tmp_path)
    assert done.stdout.splitlines()[-1] == "Report: new/page.html"
    assert "SIMULATED" in done.stdout
    traces = figures_of(parse(whole_report(tmp_path / "new/page.html")))["nairu"]["data"]
    assert [(x["name"], x["y"][-1]) for x in traces[-2:]] == [("nairu a", 4.6), ("nairu b", 4.7)]


def test_a_section_that_cannot_be_drawn_is_an_error_after_the_page_is_written(
    demo_warehouse, tmp_path
):
    copy = altered(demo_warehouse, tmp_path, "DELETE FROM decomposition_readings")
    done = invoke("report", "--warehouse", copy, expect=1)
    assert "written without these sections: decompositions" in done.stderr
    assert len(list(copy.glob("reports/2025Q4*.html"))) == 2


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--output", "macro.duckdb"], "is not an HTML file"),
        (["--overlay", "absent.csv"], "absent.csv is not a file"),
        (["--vintage", "1999Q1"], "1999Q1 is not published"),
    ],
)
def test_bad_input_is_one_message(demo_warehouse, arguments, message):
    assert message in invoke("report", *arguments, "--warehouse", demo_warehouse, expect=2).stderr
