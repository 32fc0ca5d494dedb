"""The recursion on made-up draws, and its tie to the declared equations."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from macro_assets.common.errors import MacroError
from macro_assets.inference.equations import term
from macro_assets.inference.posterior import Posterior
from macro_assets.inference.priors import Parameter, normal
from macro_assets.models.nairu.inputs import full_frame
from macro_assets.models.nairu.model import build_full
from macro_assets.models.nairu.settings import NairuSettings
from macro_assets.models.scenarios.projection import Start, project, start_from, without_shocks
from macro_assets.models.scenarios.results import run_scenarios, transmission
from macro_assets.models.scenarios.settings import ScenarioSettings
from macro_assets.models.scenarios.terms import require_projectable
from macro_assets.sources.demo.series import simulate
from macro_assets.transforms.registry import with_transforms
from macro_assets_tests.models.scenarios.test_scenarios import by_hand

SETTINGS = ScenarioSettings()


@pytest.fixture(scope="module")
def data():
    economy, vintage = simulate(1), pd.Period("2025Q4")
    series = with_transforms(economy.series, vintage)
    return full_frame(series, economy.truth["expectations"], NairuSettings(), vintage)


def made_up(model, draws=50):
    random, shape = np.random.default_rng(0), (2, draws)
    parameters = {
        name: (prior.mean or 0.1) * random.uniform(0.5, 1, shape)
        for name, prior in model.priors.items()
    }
    paths = {
        name: start + random.normal(0, 0.4, (*shape, len(start)))
        for name, start in model.states.items()
    }
    return Posterior(parameters, paths, model.periods, model.fixed)


def with_terms(model, name, change):
    equations = [
        replace(x, terms=change(x.terms)) if x.name == name else x for x in model.equations
    ]
    return replace(model, equations=tuple(equations))


def renamed(terms):
    rho, beta, *rest = terms
    return (rho, replace(beta, coefficient=replace(beta.coefficient, name="beta_rate")), *rest)


def test_the_start_has_the_last_quarters_debt_servicing_and_the_newest_wealth(data):
    quarters = pd.period_range("2025Q2", "2026Q1", freq="Q")
    dsr, wealth = pd.Series([1.0, 2, 3, 4], quarters), pd.Series([5.0, 6, 7, 8], quarters)
    start, late = start_from(data, dsr, wealth), start_from(data, dsr, wealth[:2])
    assert (start.dsr_change, start.housing_growth, late.housing_growth) == (3, 7, 6)


def test_a_path_follows_the_recursion(data):
    posterior, start, path = made_up(build_full(data)), Start(data, 0.3, 1.2), [0.25, -1, 2, 0.5]
    unequal = ScenarioSettings(dsr_pass_through=0.7, housing_pass_through=1.9)
    rows, _ = run_scenarios(posterior, start, {"mine": path}, "deterministic", unequal, 0)
    ours = rows.sort_values(["variable", "period"])
    assert list(ours["period"][:4]) == ["2026Q1", "2026Q2", "2026Q3", "2026Q4"]
    expected = by_hand(posterior, start, path, servicing=0.7, wealth=1.9)
    assert list(ours["median"]) == pytest.approx(expected, abs=1e-9)


def test_outcomes_count_the_draws_inside_and_above_the_band_at_the_horizon(data):
    posterior, start = made_up(build_full(data), 500), Start(data, 0, 0)
    inflation = project(start, without_shocks(posterior, 4), [0] * 4, SETTINGS)["inflation"][:, 3]
    below, inside, above = np.histogram(inflation, [-99, 2, 3, 99])[0] / 1000
    assert min(below, inside, above) > 0.02
    _, outcomes = run_scenarios(posterior, start, {"hold": [0] * 4}, "deterministic", SETTINGS, 0)
    found = outcomes[["period", "p_inflation_in_band", "p_inflation_above_band"]].iloc[0]
    assert list(found) == ["2026Q4", inside, above]


def test_transmission_is_the_effect_of_a_rise_against_holding(data):
    posterior = made_up(build_full(data))
    rows = transmission(posterior, Start(data, 0.3, 1.2), SETTINGS)
    effects = rows.query("period == '2026Q2' and variable == 'output_gap'").set_index("channel")
    assert effects["median"]["interest_rate"] == pytest.approx(
        -np.median(posterior.parameters["beta_is"])
    )


@pytest.mark.parametrize("name", ["beta_is", "delta_dsr", "gamma_pi_covid"])
def test_a_missing_coefficient_is_never_taken_for_zero(data, name):
    posterior = made_up(build_full(data))
    del posterior.parameters[name]
    with pytest.raises(KeyError, match=name):
        run_scenarios(posterior, Start(data, 0, 0), {"hold": [0] * 4}, "deterministic", SETTINGS, 0)
    with pytest.raises(MacroError, match=f"differ in {name}"):
        require_projectable(build_full(data), posterior, data)


NEW = Parameter("beta_new", normal(0, 1), "A new term")


@pytest.mark.parametrize(
    ("equation", "change", "message"),
    [
        ("is_curve", renamed, "is_curve has no beta_is; they would ignore beta_rate"),
        ("is_curve", lambda x: x[:-1], "is_curve has no eta_hw"),
        ("okun", lambda x: (*x, term(NEW, x[0].regressor)), "ignore beta_new in okun"),
        ("prices", lambda x: (*x, term(None, x[0].regressor)), "prices has gained or lost"),
    ],
)
def test_an_equation_that_the_recursion_does_not_follow_is_refused(data, equation, change, message):
    model = with_terms(build_full(data), equation, change)
    with pytest.raises(MacroError, match=message):
        require_projectable(model, made_up(model), data)


def test_a_term_elsewhere_or_one_without_data_stops_nothing(data):
    early = data.loc[:"2005Q4"].assign(dsr_change_lag1=0.0)
    model = with_terms(build_full(early), "net_exports", lambda x: (*x, term(NEW, x[0].regressor)))
    assert {"delta_dsr", "gamma_pi_covid"}.isdisjoint(model.parameters)
    require_projectable(model, made_up(model), early)
    rows = transmission(made_up(model), Start(early, 0, 0), SETTINGS)
    assert not rows.query("channel == 'debt_servicing'")["median"].any()


@pytest.mark.parametrize(
    ("shock", "variable"),
    [
        *(("epsilon_is", "output_gap"), ("epsilon_okun", "unemployment")),
        *(("epsilon_pi", "inflation"), ("nairu_innovation", "unemployment_gap")),
        ("potential_innovation", "potential_output"),
    ],
)
def test_a_shock_strikes_in_its_own_quarter(data, shock, variable):
    start, calm = Start(data, 0, 0), without_shocks(made_up(build_full(data)), 3)
    struck = replace(calm, shocks={**calm.shocks, shock: np.array([[0], [0], [0.5]])})
    before, after = (project(start, x, [0] * 3, SETTINGS)[variable] for x in (calm, struck))
    assert list((after != before).any(axis=0)) == [False, False, True]


def test_a_draw_counts_as_floored_if_it_is_in_any_quarter(data):
    fitted, cut = (made_up(build_full(data)), Start(data, 0, 0)), {"cut": [-40.0] * 4}
    rows, outcomes = run_scenarios(*fitted, cut, "deterministic", SETTINGS, 0)
    unemployment = rows.query("variable == 'unemployment'")
    assert unemployment["hdi_low"].iloc[0] > 1
    assert outcomes["floor_share"][0] == 1
