"""The Dagster UI in a real browser, on the instance that `macro run` wrote to."""

import socket
from urllib.parse import quote, urljoin, urlsplit

import pytest
import requests

from macro_assets.brief.story import read_story
from macro_assets.editions.snapshot import edition_snapshot
from macro_assets_tests.operations import services
from macro_assets_tests.support import MACRO

pytestmark = pytest.mark.system
CHART_IS_LOADED = "() => document.querySelector('img[alt^=Inflation]')?.naturalWidth"
GROUPS = {
    "trimmed_mean_qq": "source_abs",
    "nairu_inputs": "nairu",
    "nairu": "nairu",
    "scenarios_monte_carlo": "scenarios",
}


def follow_a_newcomer_to_the_brief(page, address, warehouse):
    """Returns the address of the brief, which takes three clicks from the first page."""
    with edition_snapshot(warehouse) as published:
        story, title = read_story(published), published.title
    page.goto(address)
    page.get_by_role("link", name="Catalog").click()
    page.locator("a[href='/assets/brief']").click()
    for text in (title, story.verdict.text, story.changed.finding):
        page.get_by_text(text).first.wait_for()
    label, *figures = story.forecasts.rows[0]
    row = page.locator("td table tr", has_text=label).first
    assert row.locator("td").all_inner_texts() == [label, *figures[:5]]
    page.wait_for_function(CHART_IS_LOADED)
    box = page.get_by_text(story.verdict.text).bounding_box()
    assert box["x"] + box["width"] < page.get_by_text("Definition", exact=True).bounding_box()["x"]
    with page.context.expect_event("response", lambda x: x.url.endswith(".pdf")) as opening:
        page.get_by_role("link", name="Open the brief").click()
    assert opening.value.ok and opening.value.headers["content-type"] == "application/pdf"
    return opening.value.url


def fetch(address, **options):
    with requests.Session() as session:
        session.trust_env = False
        return session.get(address, timeout=120, **options)


def test_the_ui_leads_to_the_brief_shows_green_checks_and_reruns(warehouse, chromium, tmp_path):
    config = services.offline_settings(tmp_path / "offline.toml")
    selection = quote(" or ".join(f'key:"{name}"' for name in GROUPS))
    expanded = quote(",".join(f"global@global:{group}" for group in set(GROUPS.values())))
    with (
        services.user_interface(MACRO, config, tmp_path / "log", "--warehouse", warehouse) as ask,
        chromium.new_context(viewport={"width": 1366, "height": 768}) as browser,
    ):
        browser.set_default_timeout(240_000)
        page = browser.new_page()
        brief = follow_a_newcomer_to_the_brief(page, ask.address, warehouse)
        assert fetch(brief).content == (warehouse / "reports" / brief.split("/")[-1]).read_bytes()
        assert "Try a rate path" in fetch(urljoin(brief, "report")).text
        assert fetch(urljoin(brief, "%2e%2e%2fmacro.duckdb")).status_code == 404
        assert fetch(brief, headers={"Host": "example.org"}).status_code == 403

        page.goto(ask.address)
        page.get_by_role("button", name="Search").click()
        for word in ("brief", "today"):
            page.get_by_placeholder("Search assets").fill(word)
            page.locator(f"a[href^='/asset'][href*={word}]").first.wait_for()

        page.set_viewport_size({"width": 1900, "height": 1000})
        page.goto(f"{ask.address}/asset-groups~{selection}/?expanded={expanded}")
        for text in (*GROUPS, "1 / 1 Passed", "4 / 4 Passed", "2 / 2 Passed"):
            page.get_by_text(text, exact=True).first.wait_for(state="attached")
        page.screenshot(path=tmp_path / "lineage.png")
        (from_command_line,) = services.runs(ask)
        assert from_command_line["status"] == "SUCCESS"

        page.get_by_role("button", name="Materialize all").click()
        dialog = page.get_by_role("dialog")
        dialog.get_by_role("button", name="All", exact=True).click()
        dialog.get_by_role("button", name="Launch").click()
        (rerun,) = services.wait_for(lambda: services.runs(ask)[1:], "the rerun to start")
        assert rerun["tags"]["dagster/partition"] == "2025Q4"
        assert services.final_status(ask, rerun["id"]) == "SUCCESS"

    def has_stopped():
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", urlsplit(brief).port))

    services.wait_for(has_stopped, "the reports' server to end with the UI")
