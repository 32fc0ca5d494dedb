"""The report in Chromium, with no network."""

import csv
import io
from contextlib import contextmanager

import numpy as np
import pandas as pd
import pytest
from PIL import Image
from typer.testing import CliRunner

from macro_assets.cli.main import app
from macro_assets.editions.snapshot import edition_snapshot
from macro_assets.report.overlays import read_overlays
from macro_assets.report.writing import write_report
from macro_assets_tests.report.support import AWKWARD, sections
from macro_assets_tests.support import query

pytestmark = pytest.mark.system

ALL_DRAWN = """() => [...document.querySelectorAll('figure')].every(
    figure => figure.dataset.state === 'drawn' || figure.closest('details:not([open])'))"""
BLANK = """() => [...document.querySelectorAll('figure')].filter(figure =>
    ![...figure.querySelectorAll('.cartesianlayer .trace path')].some(
        mark => mark.getBBox().width > 0)).map(figure => figure.id)"""
PLACE_OF = """(plot, date) => plot.getBoundingClientRect().left
    + plot._fullLayout.xaxis._offset + plot._fullLayout.xaxis.d2p(date)"""
CROWDED = """() => [...document.querySelectorAll('figure[data-state=drawn]')].filter(figure => {
    const boxes = [...figure.querySelectorAll('.xtick text')].map(x => x.getBoundingClientRect());
    boxes.sort((a, b) => a.left - b.left);
    return boxes.some((box, n) => n && box.left < boxes[n - 1].right - 1);
}).map(figure => figure.id)"""
OVERFLOWING = """() => [...document.querySelectorAll('.scroll')].filter(
    box => box.scrollWidth > box.clientWidth + 1).map(box => box.ariaLabel)"""


@contextmanager
def opened(chromium, path, width):
    """Fails on any console error, dialog or request but that for the file itself."""
    problems = []
    with chromium.new_context(offline=True, viewport={"width": width, "height": 900}) as context:
        page = context.new_page()
        page.set_default_timeout(180_000)
        page.on("console", lambda line: line.type == "error" and problems.append(line.text))
        page.on("pageerror", lambda error: problems.append(str(error)))
        page.on("dialog", lambda dialog: (problems.append(dialog.message), dialog.dismiss()))
        local = (path.as_uri(), "data:", "blob:")
        page.on("request", lambda sent: sent.url.startswith(local) or problems.append(sent.url))
        page.goto(path.as_uri())
        yield page
    assert problems == []


@pytest.mark.parametrize(("name", "charts"), [("2025Q4", 20), ("2025Q4-appendix", 100)])
def test_every_chart_and_table_is_drawn_and_fits_a_phone(chromium, real_warehouse, name, charts):
    with opened(chromium, real_warehouse / f"reports/{name}.html", width=390) as page:
        page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
        page.wait_for_function(ALL_DRAWN, polling=500)
        assert page.locator("figure[data-state=drawn]").count() > charts
        assert page.evaluate(BLANK) == []
        assert page.evaluate(CROWDED) == []
        assert page.evaluate(OVERFLOWING) == []
        assert page.evaluate("document.documentElement.scrollWidth") == 390


def test_a_users_series_is_labelled_as_typed_toggled_and_saved(chromium, demo_warehouse, tmp_path):
    name, overlay = f"nairu {AWKWARD}", tmp_path / "<i>mine.csv"
    with overlay.open("w", newline="") as file:
        rows = [(name, "2020Q1", 4.5), (name, "2020Q2", 4.6)]
        csv.writer(file).writerows([("series_id", "period", "value"), *rows])
    with edition_snapshot(demo_warehouse) as published:
        path = tmp_path / "page.html"
        write_report(published, sections("nairu"), read_overlays([overlay]), path)
    with opened(chromium, tmp_path / "page-appendix.html", width=1280) as page:
        page.locator("#nairu summary").click()
        page.wait_for_function(ALL_DRAWN)
        figure = page.locator("#chart-nairu")
        assert figure.locator(".annotation").first.text_content() == "SIMULATED DATA"
        assert figure.locator("figcaption").inner_text().endswith("<i>mine.csv")

        with page.expect_download() as saving:
            figure.locator(".save").click()
        assert Image.open(saving.value.path()).width == 1720

        with page.expect_download() as saving:
            figure.locator(".csv").click()
        saved = pd.read_csv(saving.value.path(), encoding="utf-8-sig", index_col="period")
        assert saved.loc["2020Q2", [name, "warning"]].tolist() == [4.6, "SIMULATED DATA"]

        page.evaluate(
            "Plotly.relayout(document.querySelector('#chart-nairu .plot'), {showlegend: true})"
        )
        assert name in figure.locator(".legendtext").all_text_contents()
        assert page.locator("main img").count() == 0

        lines = figure.locator(".cartesianlayer .scatterlayer .trace")
        before = lines.count()
        figure.get_by_role("button", name=name).click()
        assert lines.count() == before - 1


@pytest.fixture(scope="module")
def short_report(real_warehouse, tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "page.html"
    with edition_snapshot(real_warehouse) as published:
        write_report(published, sections("outlook", "rate_path", "drivers", "position"), [], path)
    return path


def trace_of(page, chart, name):
    """As it is drawn, by month."""
    find = "(plot, name) => plot.data.filter(x => x.meta === name).map(x => [x.x, x.y])[0]"
    return dict(zip(*page.locator(f'[id="chart-{chart}"] .plot').evaluate(find, name), strict=True))


@pytest.mark.parametrize(("width", "height"), [(1366, 768), (390, 844)])
def test_the_answer_and_a_fan_are_above_the_fold(chromium, short_report, width, height):
    with opened(chromium, short_report, width) as page:
        for part in (".verdict", ".answers", "#chart-forecast_inflation .plot"):
            box = page.locator(part).first.bounding_box()
            assert box["y"] + box["height"] <= height
        assert page.evaluate("document.documentElement.scrollWidth") == width


def test_the_rate_path_moves_the_fans_as_macro_forecast_does(
    chromium, short_report, real_warehouse
):
    def agrees():
        words = ["--warehouse", str(real_warehouse), "--format", "csv"]
        command = page.locator(".rate-tool code").inner_text().split()[1:]
        printed = CliRunner().invoke(app, [*command, *words], catch_exceptions=False).stdout
        rows = pd.read_csv(io.StringIO(printed)).set_index("variable")
        for variable in ("inflation", "unemployment"):
            drawn = list(trace_of(page, f"rate_path.{variable}", "Your scenario").values())[1:]
            assert drawn == pytest.approx(rows.loc[variable, "median"].tolist(), abs=0.05)
        return " ".join(command[3:])

    with opened(chromium, short_report, width=390) as page:
        page.wait_for_function(ALL_DRAWN)
        page.get_by_label("The model's").focus()
        page.keyboard.press("ArrowRight")
        assert agrees() == "--path hold"
        held = trace_of(page, "rate_path.inflation", "Your scenario")

        page.locator(".rate").nth(1).focus()
        for key in ("ArrowUp", "ArrowUp", "Tab", "Control+a", *"5.6"):
            page.keyboard.press(key)
        page.get_by_role("button", name="Lower Dec 2028").click()
        assert agrees() == f"--path 4.10,4.60,{'5.60,' * 8}5.35"
        assert "5.60" in page.locator(".rate-tool tbody tr").last.inner_text()
        assert (
            trace_of(page, "rate_path.inflation", "Your scenario")["2028-12"]
            < held["2028-12"] - 0.2
        )

        page.get_by_label("Oil price").fill("500")
        assert "Give a number from -50 to 100" in page.get_by_role("status").inner_text()
        page.get_by_label("Oil price").fill("40")
        page.get_by_label("Dollar (TWI)").fill("-10")
        page.get_by_label("The model's").check()
        assert agrees() == "--shock oil=+40% --shock twi=-10%"

        # From the model's path, a step lands on rates that the RBA could set.
        page.get_by_role("button", name="Raise Jun 2026").click()
        rates = np.array(page.locator(".rate").evaluate_all("all => all.map(x => +x.value)"))
        assert (rates - 4.1) * 4 == pytest.approx(np.round((rates - 4.1) * 4))


def test_charts_have_end_labels_a_recent_view_and_their_data(
    chromium, short_report, real_warehouse
):
    rows = query(real_warehouse, "FROM current_outlook WHERE period <= '2026Q2' ORDER BY period")
    with opened(chromium, short_report, width=1366) as page:
        page.wait_for_function(ALL_DRAWN)
        figure = page.locator("#chart-outlook_nairu")
        assert f"{rows['nairu'].iloc[-1]:.1f}" in figure.locator(".annotation").all_text_contents()
        figure.locator(".recent").click()
        assert min(trace_of(page, "outlook_nairu", "NAIRU")) == "2019-03"

        with page.expect_download() as saving:
            figure.locator(".csv").click()
        saved = pd.read_csv(saving.value.path(), encoding="utf-8-sig")
        assert saved["period"].tolist() == rows["period"].tolist()
        for heading, column in (("NAIRU", "nairu"), ("90% interval, low", "nairu_low")):
            assert saved[heading].tolist() == pytest.approx(rows[column].tolist(), abs=1e-5)

        bars = page.locator("#chart-drivers_wages")
        december = bars.locator(".bars .points").first.locator(".point").nth(3).bounding_box()
        new_year = bars.locator(".plot").evaluate(PLACE_OF, "2019-01-01")
        assert new_year - december["width"] < december["x"] + december["width"] <= new_year + 1


def test_a_quick_print_has_every_chart(chromium, short_report):
    print_at_once = f"""addEventListener("DOMContentLoaded", () => {{
        dispatchEvent(new Event("beforeprint"));
        const folded = (id) => document.getElementById(id).closest("details");
        window.blank = ({BLANK})().filter((id) => !folded(id));
        window.widest = Math.max(...[...document.querySelectorAll(".main-svg")].map(
            (svg) => svg.getBoundingClientRect().right));
    }})"""
    with chromium.new_context(offline=True) as context:
        context.add_init_script(print_at_once)
        page = context.new_page()
        page.goto(short_report.as_uri(), timeout=180_000)
        assert page.evaluate("window.blank") == []
        assert 600 < page.evaluate("window.widest") <= 701
