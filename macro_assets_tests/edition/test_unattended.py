"""Experiments, reruns and the daemon on mid-2026's files, through real Dagster runs and ticks."""

import threading

import dagster as dg
import pytest
from PIL import Image
from pypdf import PdfReader

from macro_assets.common.errors import InputError
from macro_assets.editions.archive import current_edition
from macro_assets.editions.assets import EDITION_STEPS as EDITION
from macro_assets.orchestration.jobs import tags_to_publish
from macro_assets.record import backtest
from macro_assets.warehouse.store import Store
from macro_assets_tests.edition.test_editions import editions, medians, text_in, update
from macro_assets_tests.edition.test_overviews import shows_today
from macro_assets_tests.support import invoke, query

pytestmark = pytest.mark.system
STEEP = {"outlook": {"priors": {"price_slope": {"mean": 0.5, "sd": 0.1}}}}
FEW_DRAWS = {"sampling": {"draws": 20, "max_draws": 20, "tune": 50}}
PUBLISH = ("warehouse", "report")


def june_jobs(warehouse):
    sql = "FROM edition_inputs WHERE series = 'monthly_unemployment_rate' AND edition = ?"
    current = int(editions(warehouse).query("not withdrawn").index[-1])
    row = query(warehouse, sql, current).iloc[0]
    return row["value"] if row["last_period"] == "2026-06" else None


def fits(warehouse):
    rows = query(warehouse, "FROM results WHERE asset IN ('outlook', 'var') ORDER BY ALL")
    return rows[["asset", "posterior_file", "custom_settings"]]


def test_an_experiment_reaches_no_edition_until_it_is_published(desk, copy, typed):
    published = fits(copy)
    assert desk.materialise(["outlook"], STEEP).success
    assert not desk.materialise(["var"], FEW_DRAWS).success
    assert desk.materialise(["markov", *PUBLISH]).success
    run = desk.drop("A84423050A,2026-06,4.5")
    assert run.success and fits(copy).equals(published)
    assert editions(copy).index[-1] == 2 and "Edition 2 is published." in desk.log_of(run)
    assert set(query(copy, "FROM today.changes")["cause"]) <= {
        *("revisions", "monthly_unemployment_rate", "market", "reestimation")
    }
    assert (
        query(copy, "FROM today.changes WHERE cause = 'reestimation'")["change"].abs().max() < 1e-6
    )
    assert desk.tick() is None and "which published edition 2" in desk.said
    assert desk.said.endswith("Edition 2 is current.") and len(desk.cursors["drop_folder"]) < 40

    # A run that fails publishes what it did finish, and that is not the experiment.
    failed = desk.materialise(["var", "pooled", *PUBLISH], FEW_DRAWS)
    tags = tags_to_publish(desk.instance, failed.run_id, Store(desk.folder, "2026Q1"))
    assert desk.materialise(PUBLISH, tags=tags).success
    assert fits(copy).query("asset == 'outlook'").equals(published.query("asset == 'outlook'"))

    assert desk.materialise(["outlook", "var", *EDITION, *PUBLISH], STEEP).success
    assert "price_slope" in fits(copy)["custom_settings"].str.cat()
    moved = (
        query(copy, "FROM today.changes").groupby("cause")["change"].agg(lambda x: x.abs().max())
    )
    assert moved["model_change"] > 0.1 and "reestimation" not in moved
    assert "Change of model or settings" in text_in(copy / "reports/2026Q1.pdf")


@pytest.mark.parametrize(
    ("assets", "settings", "named"),
    [
        (["outlook", "pooled"], {"outlook": {"start": "1993Q1"}}, "outlook_inputs"),
        (["pooled"], STEEP, "outlook"),
        (["latest_data", "edition"], STEEP, "outlook"),
    ],
)
def test_a_setting_that_a_run_cannot_apply_names_the_asset_to_include(
    desk, copy, assets, settings, named
):
    before = Store(desk.folder, "2026Q1").records()
    run = desk.materialise([*assets, *PUBLISH], settings)
    assert not run.success and f"Include {named} and" in desk.log_of(run)
    assert Store(desk.folder, "2026Q1").records() == before


def test_the_sensor_keeps_the_view_and_the_logo_in_the_warehouses_settings(desk, copy):
    settings = copy / "macro.toml"
    settings.write_text("[cases.house]\nhouse_vew = true")
    desk.settings = None
    desk.restart()
    with pytest.raises(InputError, match=r"macro.toml: cases.house.house_vew is not a setting"):
        desk.tick()
    assert "house_vew is not a setting" in invoke("status", "--warehouse", copy).stderr

    Image.new("RGB", (300, 80), "navy").save(copy / "logo.png")
    settings.write_text(f"""
        brief.logo = "logo.png"
        watch = {{releases = false, drop_folder = '{desk.drop_folder}'}}
        [cases.house]
        label = "One more rise"
        assume = ["cash_rate:2026Q4=4.85"]
        house_view = true
    """)
    run = desk.drop("A84423050A,2026-06,4.5")
    assert run.success and june_jobs(copy) == 4.5
    cases = query(copy, "FROM edition_cases WHERE edition = 2")
    assert cases[["case_name", "is_house_view"]].values.tolist() == [["house", True]]
    brief = run.asset_materializations_for_node("report")[0].metadata["brief"].value
    assert "one more rise" in text_in(brief).lower() and "4.85" in text_in(brief)
    assert (300, 80) in [each.image.size for each in PdfReader(brief).pages[0].images]
    assert shows_today(desk)[0] == 2
    same = invoke("update", "--dry-run", "--source", "kept", "--warehouse", copy)
    assert "no new edition" in same.stdout


def test_an_update_says_that_it_applies_no_prior(copy, tmp_path):
    config = tmp_path / "steep.toml"
    config.write_text("[outlook.priors]\nprice_slope = {mean = 0.5, sd = 0.1}\n")
    said = update(copy, "--source", "kept", "--config", config).stdout
    assert "[outlook] are not applied" in said and "edition 1 stands" in said


def test_each_family_of_variants_is_built_on_the_newest_quarter_that_it_can_use(
    copy, sources, tmp_path
):
    config = tmp_path / "variants.toml"
    config.write_text(
        '[outlook_variants.late]\nstart = "1993Q1"\n[variants.short]\nstart = "1993Q1"\n'
    )
    folders = sources[: sources.index("--only")]
    parts = ("--only", "outlook_variants", "--only", "variants")
    said = invoke("run", *folders, *parts, "--config", config, "--warehouse", copy).stdout
    assert "Variant short, vintage 2025Q4: estimates" in said
    ahead = "FROM forecasts WHERE model = 'late' AND path = 'model' AND variable = 'inflation'"
    medians = query(copy, f"{ahead} AND period[6] IN ('2', '4') ORDER BY period")["median"]
    table = said.partition("Variant late, vintage 2026Q1: median forecasts")[2]
    assert " ".join(["late", *(f"{x:.2f}" for x in medians)]) in " ".join(table.split())
    built = query(copy, "SELECT model, max(vintage) AS newest FROM parameters GROUP BY 1")
    newest = built.set_index("model")["newest"]
    assert (newest["late"], newest["short"]) == (newest["outlook"], newest["nairu"])


def test_an_edit_that_is_undone_is_published_and_a_withdrawn_file_stays_out(desk, copy):
    for value in (4.5, 4.8, 4.5):
        assert desk.drop(f"A84423050A,2026-06,{value}").success
        assert june_jobs(copy) == value
    assert medians(copy, 4).equals(medians(copy, 2))
    desk.restart()
    assert desk.settle() is None

    desk.drop("cash_rate_decision,2026-06-17,4.60", name="rate.csv")
    update(copy, "--source", "kept", "--withdraw", "5")
    assert desk.tick() is None and "rate.csv is ignored, because edition 5" in desk.warning
    desk.drop("A84423050A,2026-06,4.6")
    assert (june_jobs(copy), editions(copy)["cash_rate"].iloc[-1]) == (4.6, 4.35)


def test_the_vintages_own_files_undo_a_typed_revision(copy, typed, shared_data):
    update(copy, "--source", typed("A84423050A,2026-05,4.6"))
    update(copy, "--source", shared_data / "2026Q1")
    assert not medians(copy, 2).equals(medians(copy, 1)) and medians(copy, 3).equals(
        medians(copy, 1)
    )


def test_a_slip_or_a_mistyped_id_is_a_warning_and_a_true_surprise_can_be_confirmed(desk, copy):
    assert desk.drop("A84423050A,2026-06,45") is None
    assert "45" in desk.warning[:200] and len(desk.said) < 700 and "--insist" not in desk.said
    assert desk.said.startswith(f"Warning: {desk.warning}")
    assert desk.warning.splitlines()[0] in invoke("status", "--warehouse", copy).stdout

    assert desk.drop("A84423050X,2026-06,4.5") is None
    assert "did you mean A84423050A" in desk.warning.splitlines()[0]
    run = desk.drop("A84423050A,2026-06,4.5", "unemployment_rat,2026-06,4.5")
    assert "unemployment_rat" in desk.warning and june_jobs(copy) == 4.5
    [check] = [x for x in run.get_asset_check_evaluations() if x.check_name == "dropped_files_used"]
    assert not check.passed and check.severity == dg.AssetCheckSeverity.WARN

    assert desk.drop("A84423050A,2026-06,7.9") is None
    assert f"move the file into {desk.drop_folder / 'insist'}" in desk.warning
    (desk.drop_folder / "insist").mkdir()
    (desk.drop_folder / "jobs.csv").rename(desk.drop_folder / "insist/jobs.csv")
    assert desk.settle().success and desk.warning is None
    assert june_jobs(copy) == 7.9 and "insisted" in editions(copy)["warnings"].iloc[-1]


def test_the_record_delays_neither_the_brief_nor_a_waiting_file(desk, copy, monkeypatch):
    started, go_on, at, runs = threading.Event(), threading.Event(), backtest.Backtest.at, []

    def held_up(self, origin):
        started.set()
        assert go_on.wait(600)
        return at(self, origin)

    monkeypatch.setattr(backtest.Backtest, "at", held_up)
    one_origin = {"record": {"first_origin": "2025Q3", "last_origin": "2025Q3"}}
    assets = ["outlook", "pooled", *EDITION, *PUBLISH]
    assets += ["rba_rounds", "first_prints", "record"]
    rerun = threading.Thread(
        target=lambda: runs.append(desk.materialise(assets, STEEP | one_origin))
    )
    rerun.start()
    try:
        assert started.wait(300)
        assert "Edition 2" in text_in(copy / "reports/2026Q1.pdf")
        assert "Edition 2, " in (copy / "reports/2026Q1.html").read_text("utf-8")
        assert desk.drop("A84423050A,2026-06,4.5").success
        assert current_edition(desk.folder).number == 3
        published = fits(copy)
        assert desk.materialise(["var"], {"var": {"lags": 1}}).success
    finally:
        go_on.set()
        rerun.join()
    assert runs[0].success and len(query(copy, "FROM track_record"))
    assert fits(copy).equals(published)
