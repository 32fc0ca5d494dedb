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
from macro_assets.report.blocks import Section
from macro_assets.report.charts import Chart, Line
from macro_assets.report.overlays import read_overlays
from macro_assets.report.page import appendix_of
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

KEEP_WHAT_IS_DRAWN = """() => new MutationObserver(() => {
    const texts = [...document.querySelectorAll('.annotation-text')].map(x => x.textContent);
    window.drawn = texts.find(text => text.includes('Sources')) ?? window.drawn;
}).observe(document.body, {childList: true, subtree: true})"""
BROKEN_WORDS = r"""() => [...document.querySelectorAll('th, td')].flatMap(cell => {
    const texts = document.createTreeWalker(cell, NodeFilter.SHOW_TEXT), broken = [];
    const words = /[^\s–/-]+/g;
    while (texts.nextNode()) for (const word of texts.currentNode.data.matchAll(words)) {
        const range = new Range();
        range.setStart(texts.currentNode, word.index);
        range.setEnd(texts.currentNode, word.index + word[0].length);
        const spills = range.getBoundingClientRect().right > cell.getBoundingClientRect().right + 1;
        if (spills || range.getClientRects().length > 1) broken.push(word[0]);
    }
    return broken;
})"""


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


@pytest.mark.parametrize(("name", "charts"), [("2025Q4", 10), ("2025Q4-appendix", 100)])
def test_every_chart_and_table_is_drawn_and_fits_a_phone(chromium, real_warehouse, name, charts):
    with opened(chromium, real_warehouse / f"reports/{name}.html", width=390) as page:
        page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
        page.wait_for_function(ALL_DRAWN, polling=500)
        assert page.locator("figure[data-state=drawn]").count() > charts
        assert page.evaluate(BLANK) == []
        assert page.evaluate(CROWDED) == []
        assert page.evaluate(OVERFLOWING) == []
        assert page.evaluate(BROKEN_WORDS) == []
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
        assert saving.value.suggested_filename == "2025Q4-nairu.png"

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
def test_the_news_and_what_it_changes_are_above_the_fold(chromium, short_report, width, height):
    with opened(chromium, short_report, width) as page:
        for part in (".verdict", ".answers", "h3:text('What that changes') + .answers"):
            box = page.locator(part).first.bounding_box()
            assert box["y"] + box["height"] <= height
        assert page.evaluate("document.documentElement.scrollWidth") == width


def test_the_rate_path_moves_the_fans_as_macro_forecast_does(
    chromium, short_report, real_warehouse
):
    def agrees(band=0.05):
        words = ["--warehouse", str(real_warehouse), "--format", "csv"]
        command = page.locator(".rate-tool code").inner_text().split()[1:]
        printed = CliRunner().invoke(app, [*command, *words], catch_exceptions=False).stdout
        rows = pd.read_csv(io.StringIO(printed)).set_index("variable")
        for variable in ("inflation", "unemployment"):
            for name, column, gap in (
                ("Your scenario", "median", 0.05),
                ("90%, high", "hdi_high", band),
            ):
                drawn = list(trace_of(page, f"rate_path.{variable}", name).values())[1:]
                assert drawn == pytest.approx(rows.loc[variable, column].tolist(), abs=gap)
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
        # Bands are a preset's, so they leave out the doubt about what a move or a shock does.
        assert agrees(band=0.15) == f"--path 4.10,4.60,{'5.60,' * 8}5.35"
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
        assert agrees(band=0.15) == "--shock oil=+40% --shock twi=-10%"


def rates_in(page):
    return np.array(page.locator(".rate").evaluate_all("all => all.map(x => +x.value)"))


def test_the_rate_tool_keeps_what_was_meant_and_names_it_in_saved_files(
    chromium, short_report, real_warehouse
):
    def type_in(label, text):
        page.get_by_label(label, exact=True).select_text()
        page.keyboard.type(text)
        page.keyboard.press("Tab")
        return page.get_by_label(label, exact=True).input_value()

    with opened(chromium, short_report, width=1366) as page:
        page.wait_for_function(ALL_DRAWN)
        command, status = page.locator(".rate-tool code"), page.get_by_role("status")
        untouched = command.inner_text()
        for label, text in (("Oil price", "150"), ("Dollar (TWI)", "-25"), ("Dec 2026", "46")):
            assert type_in(label, text) == text
            assert f"{label}: {text} is not used" in status.inner_text()
            assert command.inner_text() == untouched
        assert (type_in("Oil price", "40"), type_in("Dollar (TWI)", "−10")) == ("40", "-10")
        page.get_by_label("Hold").check()
        page.get_by_label("The model's").check()
        assert "not used" not in status.inner_text()

        before = rates_in(page)
        page.get_by_role("button", name="Raise Jun 2027").click()
        after = rates_in(page)
        moves, steps = after - before, (after[4] - 4.1) * 4
        assert not moves[:4].any() and 0 < moves[4] < 0.251
        assert moves[4:] == pytest.approx(moves[4]) and steps == pytest.approx(round(steps))

        with edition_snapshot(real_warehouse) as published:
            stem, title = published.file_stem, published.title
        name = f"{stem}-rate_path-inflation-own-path-to-{after[-1]:.2f}-oil-up-40-twi-down-10"
        figure = page.locator('[id="chart-rate_path.inflation"]')
        for button, suffix in ((".save", "png"), (".csv", "csv")):
            with page.expect_download() as saving:
                figure.locator(button).click()
            assert saving.value.suggested_filename == f"{name}.{suffix}"
        saved = pd.read_csv(saving.value.path(), encoding="utf-8-sig").iloc[0]
        assert saved["edition"] == title and f"{after[4]:.2f} from Jun 2027" in saved["scenario"]
        assert saved["scenario"].endswith("Oil price up 40%. Dollar (TWI) down 10%")


def test_a_saved_chart_names_a_users_scenario_as_text(chromium, demo_warehouse, tmp_path):
    line = Line("Ours", pd.Series([1.0, 2.0], pd.period_range("2026Q1", periods=2)))
    chart = Chart("view", "A view", "Per cent", [line], scenario="=../<b>Oil</b> $1$ 漢")
    with edition_snapshot(demo_warehouse) as published:
        write_report(published, [Section("a", "A", lambda _: [chart])], [], tmp_path / "page.html")
        stem, title = published.file_stem, published.title
    with opened(chromium, tmp_path / "page.html", width=1366) as page:
        page.evaluate(KEEP_WHAT_IS_DRAWN)
        for button, suffix in ((".save", "png"), (".csv", "csv")):
            with page.expect_download() as saving:
                page.locator(button).click()
            assert saving.value.suggested_filename == f"{stem}-view-b-oil-b-1-漢.{suffix}"
        in_image = page.evaluate("window.drawn")
        assert f"Scenario: {chart.scenario}" in in_image and title in in_image
        saved = pd.read_csv(saving.value.path(), encoding="utf-8-sig")
        assert set(saved["scenario"]) == {f"'{chart.scenario}"}


def test_charts_have_end_labels_a_recent_view_and_their_data(
    chromium, short_report, real_warehouse
):
    rows = query(real_warehouse, "FROM current_outlook WHERE period <= '2026Q1' ORDER BY period")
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

    with opened(chromium, appendix_of(short_report), width=1366) as page:
        page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
        page.wait_for_function(ALL_DRAWN)
        bars = page.locator("#chart-drivers_wages")
        bars.locator(".plot").scroll_into_view_if_needed()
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
