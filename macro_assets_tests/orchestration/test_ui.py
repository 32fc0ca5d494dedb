"""The Dagster UI in a real browser, on the instance that `macro run` wrote to."""

from urllib.parse import quote

import pytest

from macro_assets_tests.operations import services
from macro_assets_tests.support import MACRO

pytestmark = pytest.mark.system
GROUPS = {
    "trimmed_mean_qq": "source_abs",
    "nairu_inputs": "nairu",
    "nairu": "nairu",
    "scenarios_monte_carlo": "scenarios",
}


def test_lineage_shows_green_checks_and_a_rerun_succeeds(warehouse, chromium, tmp_path):
    config = services.offline_settings(tmp_path / "offline.toml")
    selection = quote(" or ".join(f'key:"{name}"' for name in GROUPS))
    expanded = quote(",".join(f"global@global:{group}" for group in set(GROUPS.values())))
    with (
        services.user_interface(MACRO, config, tmp_path / "log", "--warehouse", warehouse) as ask,
        chromium.new_page(viewport={"width": 1900, "height": 1000}) as page,
    ):
        page.set_default_timeout(240_000)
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
