"""What is recomputed, and what a vintage can see."""

import shutil

import pandas as pd
import pytest

from macro_assets.common.errors import InputError
from macro_assets.registry import parse_settings, registry
from macro_assets.sources.demo.series import simulate
from macro_assets.topics.outlook.sensitivity import NAME as SENSITIVITY
from macro_assets_tests.pipeline import build, write_tidy
from macro_assets_tests.support import query

SERIES = simulate(1).series


def test_an_unchanged_rerun_computes_nothing_and_a_setting_only_what_reads_it(warehouse):
    assert build(warehouse, ["demo"], []) == set()
    settings = parse_settings({"scenarios": {"demand_multiplier": 1.0}})
    assert build(warehouse, ["demo"], [], settings=settings) == {
        *("scenarios_deterministic", "scenarios_monte_carlo", "transmission")
    }


def test_a_new_quarter_of_wealth_moves_the_scenarios_and_refits_nothing(warehouse, tmp_path):
    before = query(warehouse, "SELECT median FROM scenarios ORDER BY ALL")
    late = write_tidy(tmp_path / "late.csv", {"housing_wealth": SERIES["housing_wealth"][:-1]})
    assert build(warehouse, ["demo", late], ["scenarios"]) == {
        *("housing_wealth_growth", "housing_wealth_growth_lag1"),
        *("scenarios_deterministic", "scenarios_monte_carlo"),
    }
    assert not before.equals(query(warehouse, "SELECT median FROM scenarios ORDER BY ALL"))
    stale = query(warehouse, "FROM estimates WHERE stale")
    assert set(stale["model"]) == {"outlook"}, "its early house prices come from wealth"


def test_stale_results_keep_the_inputs_that_they_were_built_from(warehouse, tmp_path):
    before = query(warehouse, "FROM headline")
    revised = write_tidy(tmp_path / "revised.csv", {"unemployed": SERIES["unemployed"] * 1.1})
    build(warehouse, ["demo", revised], ["data"])
    after = query(warehouse, "FROM headline")
    assert after["stale"].all()
    pd.testing.assert_frame_equal(after.drop(columns="stale"), before.drop(columns="stale"))
    sql = "SELECT value FROM series WHERE name = 'unemployment_rate' AND period = '2025Q4'"
    expected = 1.1 * before["unemployment_rate"].iloc[-1]
    assert query(warehouse, sql).iloc[0, 0] == pytest.approx(expected)


@pytest.mark.slow
@pytest.mark.extended
def test_nothing_after_a_vintage_changes_anything_in_it(tmp_path):
    def spoiled(values):
        later = values.index.asfreq("Q") > "2021Q2"
        return values.mask(later, values * 1.07 + 0.01)

    changed = {name: spoiled(values) for name, values in SERIES.items()}
    assert sum(not changed[name].equals(SERIES[name]) for name in SERIES) == len(SERIES) - 1
    # The sensitivity refits are a third of a run, and write none of the tables below.
    known = registry()
    only = [name for name in known.select() if name in known.steps and name != SENSITIVITY]
    build(tmp_path / "plain", [write_tidy(tmp_path / "plain.csv", SERIES)], only, "2021Q2")
    # A step is reused only if all that it reads is the same, which spares a second set of fits.
    shutil.copytree(tmp_path / "plain", tmp_path / "changed")
    source = write_tidy(tmp_path / "changed.csv", changed)
    assert build(tmp_path / "changed", [source], only, "2021Q2") == set()
    for table in ("series", "estimates", "parameters", "scenarios", "policy_rules"):
        plain, other = (
            query(tmp_path / x, f"FROM {table} ORDER BY ALL") for x in ("plain", "changed")
        )
        assert len(plain)
        pd.testing.assert_frame_equal(plain, other, check_exact=True)


def test_truncated_data_replace_as_published_data_only_by_force(tmp_path):
    then = {name: each[each.index.asfreq("Q") <= "2025Q3"] for name, each in SERIES.items()}
    warehouse, now = tmp_path / "warehouse", write_tidy(tmp_path / "now.csv", SERIES)
    build(warehouse, [write_tidy(tmp_path / "then.csv", then)], ["data"])
    with pytest.raises(InputError, match="--force"):
        build(warehouse, [now], ["data"], "2025Q3")
    assert list(query(warehouse, "FROM vintages")["kind"]) == ["as_published"]
    build(warehouse, [now], ["data"], "2025Q3", force=True)
    assert list(query(warehouse, "FROM vintages")["kind"]) == ["truncated"]
    note = query(warehouse, "SELECT note FROM provenance WHERE name = 'gdp_volume'").iloc[0, 0]
    assert note == "cut at 2025Q3 from data to 2025Q4"


def test_without_early_bond_yields_the_market_model_is_skipped_with_a_warning(tmp_path):
    names = ("bond_yield", "indexed_bond_yield", "rba_breakeven")
    recent = {name: SERIES[name][SERIES[name].index.year >= 2013] for name in names}
    source = write_tidy(tmp_path / "today.csv", SERIES | recent)
    build(tmp_path / "warehouse", [source], ["expectations", "anchoring_signs"])
    models = query(tmp_path / "warehouse", "SELECT DISTINCT model FROM estimates ORDER BY 1")
    assert [name.split("_")[1] for name in models["model"]] == ["short", "target", "unanchored"]
    failed = query(tmp_path / "warehouse", "FROM checks WHERE NOT passed")
    assert set(failed["name"]) == {"breakeven_history", "nominal_yield_history"}
    assert not failed["blocking"].any()
    sql = "SELECT notices FROM results WHERE asset = 'expectations_market'"
    assert "f02histhist" in query(tmp_path / "warehouse", sql).iloc[0, 0]
