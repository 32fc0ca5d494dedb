"""The report as a Dagster asset, and the charts in other assets' metadata."""

import base64
import io
import re
from types import SimpleNamespace

import dagster as dg
import pytest
from PIL import Image

from macro_assets.engine.step import AssetCheck
from macro_assets.orchestration import outputs
from macro_assets.orchestration.assets import VINTAGES, check_result
from macro_assets.orchestration.metadata import describe
from macro_assets.orchestration.publishing_assets import report_asset
from macro_assets.orchestration.resources import WarehouseResource, settings_resource
from macro_assets.registry import parse_settings
from macro_assets.report.blocks import Section
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.manifest import published_vintages
from macro_assets.warehouse.store import Store
from macro_assets_tests.report.support import (
    figures_of,
    parse,
    sections,
    stamp_of,
    table_of,
    text_of,
    whole_report,
)
from macro_assets_tests.support import macro

pytestmark = pytest.mark.system


def materialise(warehouse, chosen, **settings):
    [vintage] = published_vintages(Folder(warehouse))
    resources = {
        "warehouse": WarehouseResource(path=str(warehouse)),
        "settings": settings_resource(parse_settings(settings)),
    }
    with dg.DagsterInstance.ephemeral() as instance, pytest.MonkeyPatch.context() as patch:
        patch.setattr(outputs, "REGISTRY", SimpleNamespace(sections=chosen))
        instance.add_dynamic_partitions(VINTAGES.name, [vintage])
        return dg.materialize(
            [report_asset],
            instance=instance,
            resources=resources,
            partition_key=vintage,
            raise_on_error=False,
        )


def page_in(warehouse):
    [path] = (warehouse / "reports").glob("??????.html")
    return parse(whole_report(path))


def images_in(metadata):
    found = re.findall(r"!\[(\w+)\]\(data:image/png;base64,([^)]+)\)", metadata["charts"].value)
    return {name: Image.open(io.BytesIO(base64.b64decode(text))) for name, text in found}


def test_a_faulty_section_fails_the_check_and_a_sound_report_is_reused(warehouse):
    faulty = Section("faulty", "Faulty", lambda _: [1 / 0])
    result = materialise(warehouse, [faulty, *sections("headline")])
    [check] = result.get_asset_check_evaluations()
    assert result.success and not check.passed
    assert "faulty (ZeroDivisionError" in check.description
    assert "Traceback" in check.metadata["faulty"].value

    for reused in (False, True):
        result = materialise(warehouse, sections("headline"))
        metadata = result.asset_materializations_for_node("report")[0].metadata
        assert result.get_asset_check_evaluations()[0].passed
        assert metadata["reused"].value is reused
        assert list(images_in(metadata)) == ["forecast_inflation", "outlook_nairu"]
        assert [metadata["brief"].value] == [str(x) for x in warehouse.glob("reports/edition*.pdf")]


def test_a_bad_overlay_fails_the_asset_but_leaves_a_current_page(warehouse):
    result = materialise(warehouse, sections("headline"), report={"overlays": ["absent.csv"]})
    failure = result.get_step_failure_events()[0].step_failure_data.user_failure_data
    assert "report.overlays: The overlay absent.csv is not a file" in failure.description
    assert failure.metadata["exit_code"].value == 2
    assert [section["id"] for section in page_in(warehouse).select("section")] == ["headline"]


@pytest.mark.parametrize(
    ("asset", "charts"),
    [
        ("nairu", ["nairu", "output_gap"]),
        ("expectations_target", ["expectations"]),
        ("scenarios_monte_carlo", ["scenarios_inflation"]),
    ],
)
def test_key_charts_are_in_the_metadata_and_are_drawn_once(warehouse, asset, charts):
    folder = Folder(warehouse)
    store = Store(folder, published_vintages(folder)[0])
    kept = folder.cache / "charts" / store.vintage / f"{asset}.md"
    drawn = kept.stat().st_ino
    images = images_in(describe(store, store.record(asset)))
    assert list(images) == charts
    assert all(len(image.getcolors()) > 10 for image in images.values())
    assert kept.stat().st_ino == drawn
    describe(store, store.record(asset).model_copy(update={"data_version": "other"}))
    assert kept.stat().st_ino != drawn


def test_an_assets_page_leads_with_its_estimate_and_a_warning_is_in_words(demo_warehouse):
    store = Store(Folder(demo_warehouse), "2025Q4")
    metadata = describe(store, store.record("outlook"))
    keys, nairu = list(metadata), metadata["outlook.nairu"]
    assert keys[:3] == ["data", "NAIRU", "charts"] and metadata["NAIRU"].value.startswith(
        f"{nairu:.2f} ("
    )
    assert keys.index("last_estimates") < keys.index("sampler")
    result = check_result("nairu", AssetCheck("informed", ""), store.record("nairu_criticism"))
    assert not result.passed and "mostly repeat their priors: " in result.description
    assert "against" not in result.description


def test_a_failed_gate_shows_in_the_report_which_keeps_its_overlays(warehouse, tmp_path):
    overlay, config = tmp_path / "mine.csv", tmp_path / "settings.toml"
    overlay.write_text("series_id,period,value\nmy nairu,2020Q1,4.5\nmy nairu,2020Q2,4.6\n")
    config.write_text(
        f"[sampling]\nchains = 2\ntune = 50\ndraws = 20\n[report]\noverlays = ['{overlay}']"
    )
    arguments = ["--source", "demo", "--only", "expectations_target", "--config", config]
    macro("run", *arguments, "--warehouse", warehouse, expect=1)
    page = page_in(warehouse)
    assert "The newest attempt at expectations_target failed" in text_of(page, "#headline .error")
    assert "NAIRU stale" in text_of(page, ".card dt")
    assert table_of(page, "The convergence gate")["expectations_target"][:2] == ["Failed", "2"]
    nairu = figures_of(page)["nairu"]
    assert stamp_of(nairu) == "SIMULATED DATA · STALE RESULTS"
    assert nairu["data"][-1]["name"] == "my nairu"


def test_a_variant_is_shown_beside_the_full_model_and_answers_scenarios(warehouse, tmp_path):
    config = tmp_path / "settings.toml"
    config.write_text("[variants.early]\nend = '2019Q4'\ndrop = ['hcoe']\nfixed = {rho_pi = 0.0}")
    arguments = ["--source", "demo", "--only", "variants", "--config", config]
    macro("run", *arguments, "--warehouse", warehouse)
    page = page_in(warehouse)
    assert not page.select(".notice.error")
    assert table_of(page, "Each model")["Variant early"][0].endswith("2019Q4")
    charts = ("decomposition_ulc", "taylor_rule", "scenarios_inflation", "prior_posterior")
    assert {f"{name}.early" for name in charts} < figures_of(page).keys()
    assert "decomposition_hcoe.early" not in figures_of(page)
    done = macro("scenario", "--move", "hold", "--model", "early", "--warehouse", warehouse)
    assert "2 to 3 per cent in 2020Q4" in done.stdout
