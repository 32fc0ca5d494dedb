"""What Dagster's overviews show after a run that also built the quarter before."""

import dagster as dg
import pytest

from macro_assets.brief.story import read_story
from macro_assets.editions.assets import EDITION_STEPS
from macro_assets.editions.snapshot import edition_snapshot
from macro_assets.orchestration.factory import build_definitions
from macro_assets.orchestration.today import report_missing_brief
from macro_assets.registry import Settings
from macro_assets.warehouse.store import Store
from macro_assets_tests.support import invoke

pytestmark = pytest.mark.system


def latest(desk, asset):
    return desk.instance.fetch_materializations(dg.AssetKey(asset), limit=1).records[0]


def shows_today(desk, assets=("brief", "edition")):
    """Returns the number of the edition that the assets agree on, and what `brief` shows."""
    with edition_snapshot(desk.folder.root) as published:
        story, number = read_story(published), published.edition
    for asset in assets:
        made = latest(desk, asset).asset_materialization
        shown = {key: each.value for key, each in made.metadata.items()}
        assert (made.partition, shown["edition"]) == ("2026Q1", number)
        assert shown["headline"] == story.verdict.text and story.changed.finding in shown["changes"]
        assert "|".join(story.forecasts.rows[0][:6]) in shown["forecasts"].replace("\\*", "*")
        assert len(shown["forecasts"]) < 1000, "or Dagster would put the table behind a link"
        assert "data:image/png" in shown["charts"]
        assert f"Edition {number}, ".encode() in (desk.folder.reports / shown["brief"]).read_bytes()
    return number, shown


def test_each_overview_shows_its_newest_result_with_its_checks(desk):
    assert shows_today(desk)[0] == 1
    names = [key.to_user_string() for key in desk.instance.get_asset_keys()]
    built = [name for name in names if desk.instance.get_materialized_partitions(dg.AssetKey(name))]
    behind = {name for name in built if latest(desk, name).partition_key != "2026Q1"}
    waiting = {
        x for x, record in Store(desk.folder, "2026Q1").records().items() if record.waits_for
    }
    assert "nairu" in behind and behind <= waiting

    check = dg.AssetCheckKey(dg.AssetKey("warehouse"), "all_current")
    verdict = desk.instance.get_latest_asset_check_evaluation_record(check).evaluation
    assert verdict.partition == "2026Q1"
    assert verdict.target_materialization_data.storage_id == latest(desk, "warehouse").storage_id
    assert (
        "see the asset brief"
        in latest(desk, "pooled").asset_materialization.metadata["about"].value
    )


def test_a_command_a_launch_and_a_lost_history_leave_today_on_show(desk, copy, typed):
    invoke("update", "--source", typed("A84423050A,2026-06,4.5"), "--warehouse", copy)
    assert shows_today(desk)[0] == 2

    case = {"label": "![a](b) <i>|", "shocks": ["oil=+20%"], "house_view": True}
    assert desk.materialise(EDITION_STEPS, {"cases": {"house": case}}).success
    number, shown = shows_today(desk)
    assert number == 3 and r"!\[a\](b) \<i\>\|" in shown["forecasts"] + shown["in full"]

    desk.instance.wipe_assets([dg.AssetKey("brief")])
    report_missing_brief(desk.instance, desk.folder, Settings())
    assert shows_today(desk, ["brief"])[0] == 3


def test_only_the_brief_is_to_be_quoted_and_without_macro_ui_it_names_its_folder(tmp_path):
    specs = build_definitions(tmp_path).resolve_all_asset_specs()
    [brief] = [spec for spec in specs if "to quote" in spec.description]
    assert brief.key == dg.AssetKey("brief") and "http" not in brief.description
    assert str(tmp_path / "reports") in brief.description.replace("\\_", "_")
