"""The report in Chromium, with no network."""

import csv
from contextlib import contextmanager

import pytest
from PIL import Image

from macro_assets.report.overlays import read_overlays
from macro_assets.report.writing import write_report
from macro_assets.warehouse.snapshot import snapshot
from macro_assets_tests.report.support import AWKWARD, sections

pytestmark = pytest.mark.system

ALL_DRAWN = """() => [...document.querySelectorAll('figure')].every(
    figure => figure.dataset.state === 'drawn' || figure.closest('details:not([open])'))"""
BLANK = """() => [...document.querySelectorAll('figure')].filter(figure =>
    ![...figure.querySelectorAll('.cartesianlayer .trace path')].some(
        mark => mark.getBBox().width > 0)).map(figure => figure.id)"""
CROWDED = """() => [...document.querySelectorAll('figure[data-state=drawn]')].filter(figure => {
    const boxes = [...figure.querySelectorAll('.xtick text')].map(x => x.getBoundingClientRect());
    boxes.sort((a, b) => a.left - b.left);
    return boxes.some((box, n) => n && box.left < boxes[n - 1].right - 1);
}).map(figure => figure.id)"""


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


def test_every_chart_is_drawn_and_fits_a_phone(chromium, real_warehouse):
    with opened(chromium, real_warehouse / "reports/2025Q4.html", width=390) as page:
        page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
        page.wait_for_function(ALL_DRAWN, polling=500)
        assert page.locator("figure[data-state=drawn]").count() > 100
        assert page.evaluate(BLANK) == []
        assert page.evaluate(CROWDED) == []
        assert page.evaluate("document.documentElement.scrollWidth") == 390


def test_a_users_series_is_labelled_as_typed_toggled_and_saved(chromium, demo_warehouse, tmp_path):
    name, overlay = f"nairu {AWKWARD}", tmp_path / "<i>mine.csv"
    with overlay.open("w", newline="") as file:
        rows = [(name, "2020Q1", 4.5), (name, "2020Q2", 4.6)]
        csv.writer(file).writerows([("series_id", "period", "value"), *rows])
    with snapshot(demo_warehouse) as published:
        path = tmp_path / "page.html"
        write_report(published, sections("nairu"), read_overlays([overlay]), path)
    with opened(chromium, path, width=1280) as page:
        page.locator("#nairu summary").click()
        page.wait_for_function(ALL_DRAWN)
        figure = page.locator("#chart-nairu")
        assert figure.locator(".annotation").first.text_content() == "SIMULATED DATA"
        assert figure.locator("figcaption").inner_text().endswith("<i>mine.csv")

        with page.expect_download() as saving:
            figure.locator(".save").click()
        assert Image.open(saving.value.path()).width == 1720

        page.evaluate(
            "Plotly.relayout(document.querySelector('#chart-nairu .plot'), {showlegend: true})"
        )
        assert name in figure.locator(".legendtext").all_text_contents()
        assert page.locator("main img").count() == 0

        lines = figure.locator(".cartesianlayer .scatterlayer .trace")
        before = lines.count()
        figure.get_by_role("button", name=name).click()
        assert lines.count() == before - 1
