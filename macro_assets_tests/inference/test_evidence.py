"""The groups for ArviZ, against closed forms and on published fits."""

import arviz
import matplotlib
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import integrate, stats

from macro_assets import MacroError, open_warehouse
from macro_assets.inference.equations import Model, Noise, equation, term
from macro_assets.inference.evidence import equation_evidence
from macro_assets.inference.linear import state
from macro_assets.inference.posterior import Posterior
from macro_assets.inference.priors import Parameter
from macro_assets.models.dsge.estimation import observations
from macro_assets.models.dsge.kalman import log_likelihoods
from macro_assets.models.dsge.state_space import state_space
from macro_assets.models.var import variables
from macro_assets.models.var.draws import as_matrices, largest_roots
from macro_assets.topics.arviz_groups import as_groups
from macro_assets.warehouse.snapshot import snapshot
from macro_assets_tests.report.support import altered

pytestmark = [pytest.mark.versions, pytest.mark.filterwarnings("ignore:SIMULATED")]
UNIT = Parameter("unit", 1.0, "")


@pytest.fixture(scope="module")
def demo(demo_warehouse):
    with open_warehouse(demo_warehouse) as opened:
        yield opened


@pytest.mark.parametrize(
    "noise", [Noise(UNIT), Noise(UNIT, "student_t", 4), Noise(UNIT, "skew_normal", 2, -0.5)]
)
def test_a_noises_density_is_that_of_its_draws(noise):
    draws = noise.draw(np.random.default_rng(0), 100_000)
    for limit in (-1.5, 0, 1):
        below, _ = integrate.quad(lambda x: np.exp(noise.log_density(x)), -np.inf, limit)
        assert below == pytest.approx(np.mean(draws < limit), abs=0.005)


def test_loo_predicts_each_observation_from_all_the_others_earlier_and_later():
    """A random walk seen through noise is Normal throughout, so one can be left out exactly."""
    size, random, sds = 20, np.random.default_rng(0), {"unit": 1.0, "step": 0.3, "noise": 0.8}
    walk = 1 + 0.3**2 * np.minimum.outer(np.arange(size), np.arange(size))
    widening = np.where(np.arange(size) < 5, 2.0, 1.0)
    joint = walk + np.diag((0.8 * widening) ** 2)
    seen, precision = random.multivariate_normal(np.zeros(size), joint), np.linalg.inv(joint)
    gain, own = walk @ precision, np.diag(precision)
    paths = random.multivariate_normal(gain @ seen, walk - gain @ walk, (4, 4000))
    exact = stats.norm.logpdf(precision @ seen / own, scale=own**-0.5)

    level, periods = state("level", size), pd.period_range("2000Q1", periods=size, freq="Q")
    steps, noise = (Noise(Parameter(name, sds[name], "")) for name in ("step", "noise"))
    equations = (
        equation("steps", level.change(), noise=steps),
        equation("seen", seen, term(None, level), noise=noise, widening=widening),
    )
    model = Model("walk", periods, {"level": seen}, equations, {})
    found = equation_evidence(model, Posterior({}, {"level": paths}, periods, sds), random)
    groups = as_groups(found, (4, 4000), random)
    groups["posterior"] = xr.Dataset({"level": (("chain", "draw", "period"), paths)})
    is_old = arviz.__version__.startswith("0.")
    data = arviz.InferenceData(**groups) if is_old else xr.DataTree.from_dict(groups)
    loo = arviz.loo(data, pointwise=True)
    assert (loo.loo_i if is_old else loo.elpd_i).to_numpy() == pytest.approx(exact, abs=0.03)
    replicated = groups["posterior_predictive"]["seen"].var(["chain", "draw"]).to_numpy()
    assert replicated == pytest.approx(np.diag(joint - gain @ walk), rel=0.05)


@pytest.mark.filterwarnings("ignore:Estimated shape parameter")
def test_the_outlook_gives_both_plots_and_loo_and_agrees_with_its_tables(demo):
    matplotlib.use("agg")
    data = demo.posterior("outlook", all_groups=True)
    fitted = demo.table("fitted_values", model="outlook", equation="prices")
    assert list(data.observed_data["prices"].to_numpy()) == pytest.approx(list(fitted["observed"]))
    replicated = data.posterior_predictive["prices"].mean(["chain", "draw"]).to_numpy()
    assert replicated == pytest.approx(fitted["fitted"].to_numpy(), abs=0.1)
    for row in demo.table("prior_posterior", model="outlook").itertuples():
        mean = float(data.prior[row.parameter].mean())
        assert mean == pytest.approx(row.prior_mean, abs=0.05 * row.prior_sd)
    assert "demand" not in data.observed_data  # its response is the output gap

    fewer = data.sel(draw=slice(0, 199))
    if arviz.__version__.startswith("0."):
        arviz.plot_dist_comparison(fewer, var_names=["price_slope"])
        arviz.plot_ppc(fewer, var_names=["prices", "wages"], num_pp_samples=5)
    else:
        arviz.plot_prior_posterior(fewer, var_names=["price_slope"], backend="matplotlib")
        arviz.plot_ppc_dist(fewer, var_names=["prices", "wages"], num_samples=5)
    labels = arviz.loo(fewer, pointwise=True).pareto_k["observation"].to_numpy()
    assert "prices 2025Q4" in labels


@pytest.mark.parametrize("model", ["nairu_core", "expectations_market"])
def test_replications_cover_the_data_as_the_criticism_found(demo, model):
    data = demo.posterior(model, all_groups=True)
    checks = demo.table("residual_checks", model=model).set_index("equation")
    assert set(data.observed_data) == set(checks.index)
    for name, seen in data.observed_data.data_vars.items():
        rank = (data.posterior_predictive[name] < seen).mean(["chain", "draw"])
        inside = float((abs(rank - 0.5) < 0.45).mean())
        assert inside == pytest.approx(checks["coverage"][name], abs=0.06)


def first_draw(data):
    return {name: x.to_numpy()[0, :1] for name, x in data.posterior.data_vars.items()}


def test_the_vars_densities_multiply_to_a_quarters_joint_density(demo, demo_warehouse):
    data = demo.posterior("var", all_groups=True)
    with snapshot(demo_warehouse) as published:
        seen = variables.observations(published.model_inputs("var"))
    draw = as_matrices(first_draw(data))
    gaps = seen - draw.steady_state[0]
    expected = draw.coefficients[0] @ np.concatenate([gaps.loc["2020Q3"], gaps.loc["2020Q2"]])
    joint = stats.multivariate_normal(expected, 10**2 * draw.covariance[0])  # a lockdown quarter
    labels = [f"{name} 2020Q4" for name in variables.VARIABLES]
    ours = data.log_likelihood["observed"].sel(chain=0, draw=0, observation=labels)
    assert float(ours.sum()) == pytest.approx(joint.logpdf(gaps.loc["2020Q4"]))
    prior = as_matrices({name: x.to_numpy().ravel() for name, x in data.prior.data_vars.items()})
    assert largest_roots(prior.coefficients).max() < 1
    assert prior.steady_state.mean(axis=0) == pytest.approx([2.5, 5.5, 0.75, 4.5, 2.5], abs=0.06)


def test_the_dsges_densities_multiply_to_the_likelihood_that_was_sampled(demo, demo_warehouse):
    data = demo.posterior("dsge", all_groups=True)
    with snapshot(demo_warehouse) as published:
        inputs = published.model_inputs("dsge").rename(columns={"detrended_gdp": "output_gap"})
    model = state_space(first_draw(data) | {"discount": np.array([0.99])})
    ours = data.log_likelihood["observed"].sel(chain=0, draw=0).sum(skipna=False)
    assert float(ours) == pytest.approx(log_likelihoods(model, observations(inputs))[0])


def test_a_fit_of_another_model_is_refused_and_one_by_other_code_is_said(demo_warehouse, tmp_path):
    other = (
        "UPDATE results SET code_version = 'other', settings = replace(settings, "
        """'"fixed": {}', '"fixed": {"beta_okun": -0.1}') WHERE model = 'nairu'""",
        "UPDATE results SET code_version = 'other' WHERE model = 'expectations_market'",
    )
    with open_warehouse(altered(demo_warehouse, tmp_path, *other)) as opened:
        with pytest.raises(MacroError, match=r"another model.*beta_okun"):
            opened.posterior("nairu", all_groups=True)
        with pytest.warns(UserWarning, match="fitted by other code"):
            opened.posterior("expectations_market", all_groups=True)
