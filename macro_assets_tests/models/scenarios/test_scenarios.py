"""Published scenarios against a recursion written out here, one draw at a time."""

import numpy as np
import pytest

from macro_assets.models.scenarios.projection import project, start_from, with_shocks
from macro_assets.models.scenarios.results import run_scenarios, scenario_checks
from macro_assets.models.scenarios.settings import ScenarioSettings
from macro_assets.warehouse.snapshot import snapshot
from macro_assets_tests.support import query


@pytest.fixture(scope="module")
def fitted(demo_warehouse):
    with snapshot(demo_warehouse) as published:
        recent = [published.series(name) for name in ("dsr_change", "housing_wealth_growth")]
        return published.draws("nairu"), start_from(published.model_inputs("nairu"), *recent)


def by_hand(posterior, start, path, servicing=1, wealth=1):
    now, before = start.data.iloc[-1].to_dict(), start.data.iloc[-2].to_dict()
    rate_gaps = [x["cash_rate"] - x["inflation_anchor"] - x["r_star"] for x in (before, now)]
    share, anchor = now["capital_share"], 100 * ((1 + now["inflation_anchor"] / 100) ** 0.25 - 1)
    drift = (
        share * now["capital_growth"] + (1 - share) * now["labour_force_trend"] + now["mfp_trend"]
    )
    results = []
    for draw in np.ndindex(posterior.shape):
        p = {name: values[draw] for name, values in posterior.parameters.items()}
        gap, nairu = (posterior.paths[name][draw][-1] for name in ("output_gap", "nairu"))
        u, potential, quarters = now["unemployment_rate"], now["log_gdp"] - gap, []
        for h in range(len(path)):
            if h == 0:
                rate_gap, dsr, housing, fx = rate_gaps[0], start.dsr_change, start.housing_growth, 0
            else:
                d = path[h - 1]
                rate_gap, dsr, housing, fx = (
                    rate_gaps[1] + d,
                    servicing * d,
                    start.housing_growth - wealth * d,
                    -0.0875 * d,
                )
            gap = p["rho_is"] * gap - p["beta_is"] * rate_gap
            gap += p["eta_hw"] * housing - p["delta_dsr"] * dsr
            u += 1.6 * p["beta_okun"] * gap
            potential += drift
            annual = 100 * (
                (1 + (anchor + p["gamma_pi_covid"] * (u - nairu) / u + fx) / 100) ** 4 - 1
            )
            rate = now["cash_rate"] + path[h]
            quarters.append((rate, potential + gap, annual, gap, potential, u, u - nairu))
        results.append(quarters)
    return np.median(results, axis=0).T.ravel()  # by variable, alphabetically, then by quarter


@pytest.mark.parametrize(("name", "move"), [("+100bp", 1), ("hold", 0), ("-25bp", -0.25)])
def test_deterministic_scenarios_follow_the_recursion(demo_warehouse, fitted, name, move):
    sql = "FROM scenarios WHERE method = 'deterministic' AND scenario = ? ORDER BY variable, period"
    stored = query(demo_warehouse, sql, name)
    assert list(stored["period"][:4]) == ["2026Q1", "2026Q2", "2026Q3", "2026Q4"]
    assert list(stored["median"]) == pytest.approx(by_hand(*fitted, [move] * 4), abs=1e-9)


def test_a_custom_path_acts_with_a_lag_of_one_quarter(fitted):
    path, settings = [0.25, 0.5, -1.0, 3.0, 0.0], ScenarioSettings(horizon=5)
    rows, outcomes = run_scenarios(*fitted, {"mine": path}, "deterministic", settings, 0)
    ours = rows.sort_values(["variable", "period"])["median"]
    assert list(ours) == pytest.approx(by_hand(*fitted, path), abs=1e-9)
    assert [check.passed for check in scenario_checks(outcomes, settings)] == [False, True]


def test_monte_carlo_has_the_variances_of_its_shocks(fitted):
    posterior, start = fitted
    draws = with_shocks(posterior, 1, 100_000, seed=0)
    noisy = project(start, draws, [0.0], ScenarioSettings())
    calm = type(draws)(draws.values, {name: 0 * each for name, each in draws.shocks.items()})
    quiet = project(start, calm, [0.0], ScenarioSettings())
    shock, value = {name: (noisy[name] - quiet[name])[:, 0] for name in noisy}, draws.values
    okun = (1.6 * value["beta_okun"] * value["epsilon_is"]) ** 2 + value["epsilon_okun"] ** 2
    assert shock["output_gap"].var() == pytest.approx(np.mean(value["epsilon_is"] ** 2), rel=0.02)
    assert shock["unemployment"].var() == pytest.approx(okun.mean(), rel=0.02)
    assert shock["potential_output"].mean() == pytest.approx(0, abs=0.003)
    assert shock["potential_output"].var() == pytest.approx(0.09 * (1 - 1 / np.pi), rel=0.02)
    nairu_steps = shock["unemployment"] - shock["unemployment_gap"]
    assert np.quantile(nairu_steps, 0.95) == pytest.approx(0.15 * 2.1318, rel=0.03)
    assert shock["inflation"].std() > 4 * value["epsilon_pi"].mean()


def test_all_nine_moves_meet_the_same_shocks(demo_warehouse):
    rows = query(demo_warehouse, "FROM scenarios WHERE method = 'monte_carlo'")
    assert rows["scenario"].nunique() == 9
    first = rows[(rows["period"] == "2026Q1") & (rows["variable"] != "cash_rate")]
    assert (first.groupby("variable")[["median", "hdi_low"]].nunique() == 1).all(axis=None)


def test_the_unemployment_floor_binds_and_is_reported(fitted):
    settings = ScenarioSettings(horizon=8, demand_multiplier=8)
    rows, outcomes = run_scenarios(*fitted, {"cut": [-4.0] * 8}, "monte_carlo", settings, 0)
    assert rows.query("variable == 'unemployment'")["hdi_low"].min() == 1
    assert outcomes["floor_share"][0] > 0.5
    assert not scenario_checks(outcomes, settings)[1].passed


def test_transmission_by_channel(demo_warehouse, fitted):
    sql = "FROM transmission WHERE period = '2026Q2' AND variable = 'output_gap'"
    effects = query(demo_warehouse, sql).set_index("channel")["median"]
    p = fitted[0].parameters
    channels = {
        "interest_rate": p["beta_is"],
        "debt_servicing": p["delta_dsr"],
        "housing_wealth": p["eta_hw"],
        "exchange_rate": 0.0,
    }
    expected = {name: -np.median(each) for name, each in channels.items()}
    assert effects.to_dict() == pytest.approx(
        expected | {"total": -np.median(sum(channels.values()))}
    )
