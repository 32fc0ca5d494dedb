"""`macro forecast`, and the published outlook on the real files."""

import io
import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

from macro_assets import open_warehouse
from macro_assets.cli.main import app
from macro_assets.common.errors import InputError
from macro_assets.engine.publishing import publish_vintage
from macro_assets.engine.runner import run_variant
from macro_assets.forecasting.rows import bands
from macro_assets.forecasting.variables import DETAIL_VARIABLES
from macro_assets.registry import parse_settings, registry
from macro_assets.sources.demo.series import simulate
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.store import Store
from macro_assets_tests.pipeline import build, write_tidy
from macro_assets_tests.support import query

BANDS = ["median", "hdi_low", "hdi_high", "hdi70_low", "hdi70_high"]


def ask(warehouse, *arguments, command="forecast"):
    words = [command, "--warehouse", str(warehouse), *arguments]
    return CliRunner().invoke(app, words, catch_exceptions=False)


def answer(warehouse, *arguments, as_of="--no-update"):
    text = ask(warehouse, *arguments, "--format", "csv", as_of).stdout
    rows = pd.read_csv(io.StringIO(text), float_precision="round_trip")
    return rows.set_index(["variable", "horizon"]).sort_index()


def stored(warehouse, model, path):
    rows = query(warehouse, "FROM forecasts WHERE model = ? AND path = ?", model, path)
    return rows.set_index(["variable", "horizon"]).sort_index()


@pytest.mark.parametrize(
    ("arguments", "model", "path"),
    [
        ([], "pooled", "model"),
        (["--path", "hold"], "pooled", "hold"),
        (["--model", "outlook", "--path", "3.6"], "outlook", "hold"),
        (["--model", "outlook"], "outlook", "model"),
        (["--model", "var", "--move", "hold"], "var", "hold"),
    ],
)
def test_it_equals_the_stored_forecast(real_warehouse, arguments, model, path):
    found, expected = answer(real_warehouse, *arguments), stored(real_warehouse, model, path)
    assert len(expected) == (72 if model == "var" else 252)
    assert found[BANDS].to_numpy() == pytest.approx(expected[BANDS].to_numpy(), abs=1e-9)


def test_paths_moves_and_shocks_mix(real_warehouse):
    def rates(*arguments):
        return answer(real_warehouse, *arguments)["median"]["cash_rate"].to_numpy()

    assert rates("--move", "+50bp") == pytest.approx([4.1] * 12)
    assert rates("--path", "3.85,4.10", "--move", "-25bp") == pytest.approx([3.6, *[3.85] * 11])
    assert rates("--path", "model", "--move", "+25bp") == pytest.approx(rates() + 0.25)
    handed_over = rates("--path", "6,6,model")
    assert handed_over[1] == 6 > handed_over[2] > handed_over[8]

    def effect(*arguments):
        found = answer(real_warehouse, "--baseline", "hold", *arguments)["difference"]
        return found.drop(list(DETAIL_VARIABLES))  # large changes in per cent do not add

    shocks = ("--shock", "oil=+20%", "--shock", "twi=-10%")
    tighter, shocked = effect("--move", "+100bp"), effect("--path", "hold", *shocks)
    assert tighter["inflation", 8] < -0.1 < 0.1 < tighter["unemployment", 8]
    assert shocked["inflation", 4] > 0.1
    both = effect("--move", "+100bp", *shocks)
    assert both.to_numpy() == pytest.approx((tighter + shocked).to_numpy(), abs=0.05)


def test_on_the_edition_a_path_starts_after_the_quarter_already_settled(real_warehouse):
    twelve = ",".join(str(4 + step / 10) for step in range(12))
    rates = answer(real_warehouse, "--path", twelve, as_of="--update")["median"]["cash_rate"]
    assert rates[[2, 3, 12]].tolist() == pytest.approx([4.0, 4.1, 5.0])


def test_a_shock_matches_the_stored_response(real_warehouse):
    found = answer(real_warehouse, "--shock", "twi=-10%")["difference"]["inflation"]
    where = "model = 'outlook' AND shock = 'exchange_rate' AND variable = 'inflation'"
    response = query(real_warehouse, f"FROM responses WHERE {where} ORDER BY horizon")["median"]
    assert response.max() > 0.15
    assert found.to_numpy() == pytest.approx(response[:12].to_numpy(), abs=0.03)


def test_the_reader_the_json_and_the_table_agree(real_warehouse):
    arguments = ("--path", "3.85,4.1", "--shock", "oil=+20%")
    listed = json.loads(ask(real_warehouse, *arguments, "--format", "json").stdout)
    with open_warehouse(real_warehouse) as warehouse:
        rows = warehouse.forecast([3.85, 4.1], shocks={"oil": 20})
    assert rows.index[0] == pd.Period("2026Q1")
    assert [x["median"] for x in listed["forecasts"]] == pytest.approx(rows["median"].tolist())
    assert rows["median"].tolist() == pytest.approx(
        (rows["baseline"] + rows["difference"]).tolist()
    )
    level, change = (
        line.split() for line in ask(real_warehouse, *arguments).stdout.splitlines()
        if line.startswith("2026Q4")
    )  # fmt: skip
    inflation = rows[rows["variable"] == "inflation"].loc["2026Q4"]
    assert level[1:3] == ["4.10", f"{inflation['median']:.1f}"]
    assert float(change[2]) == round(inflation["difference"], 2)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--path", "0.0385"], r"Did you mean 3\.85\?"),
        (["--path", "3.85,0.041"], r"Did you mean 4\.1\?"),
        (["--path", "+0.25"], "not a cash rate"),
        (["--path", "model,4"], "not a cash rate"),
        (["--path", ",".join(["4"] * 13)], "at most 12"),
        (["--move", "0.5"], "not a move"),
        (["--shock", "oil=0.2"], r"like oil=\+20%"),
        (["--shock", "oli=5%"], "Did you mean oil"),
        (["--shock", "twi=-100%"], "too large"),
        (["--shock", "oil=5%", "--shock", "oil=6%"], "twice"),
        (["--model", "var", "--shock", "oil=5%"], "no oil price"),
        (["--model", "nairu"], "no forecasting model 'nairu'"),
        (["--baseline", "4"], "baseline"),
        (["--assume", "nairu:2024Q4=5"], "can be assumed from 2025Q4"),
        (["--assume", "nairu:2025Q4=5", "--assume", "nairu=4"], "twice"),
        (["--draws", "10"], "together"),
        (["--draws", "10", "--output", "draws.xlsx"], r"\.csv or \.parquet"),
        (["--draws", "0", "--output", "draws.csv"], "from 1 to 100,000"),
    ],
)
def test_bad_questions_get_one_clear_error(real_warehouse, arguments, message):
    with pytest.raises(InputError, match=message):
        ask(real_warehouse, *arguments)


@pytest.mark.parametrize(
    "question",
    [
        {},
        {"move": "+200bp", "shocks": {"oil": 20}, "assume": {"inflation:2027Q2": 3.0, "nairu": 5}},
    ],
)
def test_the_draws_are_paths_that_give_the_published_figures(real_warehouse, question):
    with open_warehouse(real_warehouse) as warehouse:
        rows, draws = warehouse.forecast(**question), warehouse.draws(4000, **question)
    assert list(draws) == ["draw", "period", *rows["variable"].unique()]
    wide = draws.pivot(index="draw", columns="period")
    for name, published in rows.groupby("variable"):
        found = pd.DataFrame(bands(wide[name].to_numpy()))
        np.testing.assert_allclose(found[BANDS], published[BANDS], atol=1e-9)
    for name in ("inflation", "headline_inflation", "gdp_growth"):
        years = np.lib.stride_tricks.sliding_window_view(1 + wide[f"{name}_qq"] / 100, 4, axis=1)
        np.testing.assert_allclose(100 * (years.prod(2) - 1), wide[name].iloc[:, 3:], atol=1e-9)
    if question:
        np.testing.assert_allclose(wide["inflation", "2027Q2"], 3.0, atol=1e-9)
        np.testing.assert_allclose(wide["cash_rate", "2027Q2"], 6.1, atol=1e-9)


@pytest.mark.parametrize(("name", "read"), [("a.csv", pd.read_csv), ("a.parquet", pd.read_parquet)])
def test_a_file_of_draws_is_the_readers_and_is_seeded(real_warehouse, tmp_path, name, read):
    done = ask(real_warehouse, "--path", "hold", "--draws", "50", "--output", str(tmp_path / name))
    assert "Wrote 50 draws" in done.stdout
    with open_warehouse(real_warehouse) as warehouse:
        more, other = warehouse.draws(4100, "hold"), warehouse.draws(50, "hold", seed=1)
    pd.testing.assert_frame_equal(read(tmp_path / name), more[: 50 * 12])
    last = pd.concat([more, other]).query("period == '2028Q4'")["inflation"]
    assert last.nunique() == 4150


def test_an_estimate_can_be_assumed_and_productivity_says_what_it_moves(real_warehouse):
    def effect(figure):
        return answer(real_warehouse, "--assume", figure, as_of="--update")["difference"]

    assert effect("nairu=5.2")["inflation", 8] > 0.2
    assert effect("neutral_rate:2025Q4=2")["cash_rate", 12] > 0.5
    assert effect("output_gap=-0.5")["wage_growth", 6] < -0.1
    slower = effect("potential_growth=1.7")
    assert slower["gdp_growth", 8] == pytest.approx(slower["potential_growth", 8], abs=0.2)
    printed = ask(real_warehouse, "--assume", "nairu=5.2", "--productivity", "0.5").stdout
    assert "NAIRU" in printed and "Productivity moves GDP alone" in printed


def test_a_fraction_is_questioned_in_scenarios_too_and_a_low_rate_can_be_insisted_on(
    real_warehouse,
):
    with pytest.raises(InputError, match=r"Did you mean 3\.85\?"):
        ask(real_warehouse, "--path", "0.0385", command="scenario")
    assert answer(real_warehouse, "--path", "0.1,0.05%")["median"]["cash_rate"][2] == 0.05
    assert "below 0.10%" in ask(real_warehouse, "--path", "0.05%").stderr


def test_it_loads_no_sampler_and_no_dagster(real_warehouse):
    command = [sys.executable, "-X", "importtime", "-m", "macro_assets.cli", "forecast"]
    done = subprocess.run([*command, "--warehouse", real_warehouse], capture_output=True, text=True)
    loaded = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert (done.returncode, "duckdb" in loaded) == (0, True)
    assert not loaded & {"dagster", "numba", "pymc", "jax"}


def test_the_real_outlook_passes_its_gate_and_makes_sense(real_warehouse):
    assets = ("outlook", "outlook_sense", "outlook_forecasts", "var", "pooled")
    checks = query(real_warehouse, "FROM checks WHERE asset IN ?", assets)
    assert checks.groupby("asset").size()[list(assets)].tolist() == [8, 8, 1, 4, 1]
    assert checks["passed"].all()
    for model in ("outlook", "pooled"):
        row = stored(real_warehouse, model, "model").loc["inflation", 8]
        assert 1.5 < row["hdi_high"] - row["hdi_low"] < 5
    neutral = query(real_warehouse, "FROM neutral_rate_sensitivity WHERE period = '2025Q4'")
    width = (neutral["hdi_high"] - neutral["hdi_low"]).set_axis(neutral["assumption"])
    assert len(width) == 4
    assert width["without_bond_yield"] > width["published"]


def test_the_view_joins_history_to_the_pooled_forecast(real_warehouse):
    view = query(real_warehouse, "FROM outlook").set_index("period")
    now, pooled = view.loc["2025Q4"], stored(real_warehouse, "pooled", "model")
    observed = now[["inflation", "unemployment", "gdp_growth", "cash_rate"]].to_numpy(float)
    assert observed == pytest.approx([3.4, 4.26, 2.56, 3.6], abs=0.005)
    assert now["policy_stance"] == pytest.approx(3.6 - 2.5 - now["neutral_rate"])
    assert (now["p_policy_tight"] > 0.5) == (now["policy_stance"] > 0)
    assert view.loc["2021Q2", "p_policy_tight"] < 0.05 < 0.95 < view.loc["2024Q1", "p_policy_tight"]
    ahead = view[view["is_forecast"]]
    assert (len(view), set(ahead["forecast_model"])) == (178, {"pooled"})
    assert ahead["inflation_high"].tolist() == pooled["hdi_high"]["inflation"].tolist()
    parts = [
        stored(real_warehouse, name, "model")["median"]["inflation"] for name in ("outlook", "var")
    ]
    assert ahead["inflation"].to_numpy() == pytest.approx(np.mean(parts, axis=0), abs=0.005)


def test_a_variant_is_published_and_answers_under_its_own_name(tmp_path):
    channels = ("gap", "dollar", "housing", "income", "consumption", "dwellings")
    weak = {"start": "2012Q1", "fixed": {f"{x}_rate": 0.0 for x in channels}, "drop": ["wages"]}
    settings, known = parse_settings({"outlook_variants": {"impotent": weak}}), registry()
    build(tmp_path, ["demo"], ["data"])
    family, _ = known.variant_of("outlook_variant.impotent.outlook")
    store = Store(Folder(tmp_path), "2025Q4")
    assert all(each.passed for each in run_variant(family, "impotent", store, settings, known))
    publish_vintage(store.folder, store.vintage, known)
    found = answer(tmp_path, "--model", "impotent", "--move", "+200bp")
    assert found["difference"]["inflation"].abs().max() < 1e-9
    assert found["baseline"].tolist() == stored(tmp_path, "impotent", "model")["median"].tolist()
    assert query(tmp_path, "FROM outlook").empty
    with pytest.raises(InputError, match="macro run --only pooled"):
        ask(tmp_path)


def test_without_the_labour_force_rate_the_outlook_is_skipped_with_a_notice(tmp_path):
    series = dict(simulate(1).series)
    del series["monthly_unemployment_rate"]
    source = write_tidy(tmp_path / "data.csv", series)
    build(tmp_path / "w", [source], ["outlook", "var", "pooled", "neutral_rate_sensitivity"])
    notices = query(tmp_path / "w", "SELECT notices FROM results WHERE asset = 'outlook_inputs'")
    assert "Skipped outlook: the sources lack" in notices.iloc[0, 0]
    assert query(tmp_path / "w", "FROM forecasts").empty
