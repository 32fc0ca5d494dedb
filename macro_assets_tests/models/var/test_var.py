"""The VAR against least squares, statsmodels, and Gaussian conditioning by brute force."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import pytest
from statsmodels.tsa.api import VAR

from macro_assets.inference.gate import Attempt, sample_until_converged
from macro_assets.inference.settings import SamplingSettings
from macro_assets.models.var.draws import VarDraws, as_matrices, largest_roots, named
from macro_assets.models.var.forecasting import forecast, simulate, used_draws
from macro_assets.models.var.gibbs import sample, sample_var, set_up
from macro_assets.models.var.settings import VarSettings
from macro_assets.models.var.variables import observations
from macro_assets_tests.economies import before_gdp, demo_frame

CALM = demo_frame("1998Q4", "2019Q4")


@pytest.fixture(scope="module")
def least_squares():
    return VAR(observations(CALM).to_numpy()).fit(2)


def point_draws(fitted):
    return VarDraws(fitted.mean()[None], np.hstack(fitted.coefs)[None], fitted.sigma_u[None])


def test_with_flat_priors_the_posterior_is_that_of_least_squares():
    random, data = np.random.default_rng(0), np.zeros((2000, 5))
    dynamics, root = 0.5 * np.eye(5) + 0.2 * np.eye(5, k=1), np.tril(np.full((5, 5), 0.5))
    for t in range(1, len(data)):
        data[t] = dynamics @ data[t - 1] + root @ random.normal(size=5)
    data += [2, 5, 1, 4, 3]
    fitted = VAR(data).fit(2)
    problem = replace(
        set_up(CALM, VarSettings()),
        responses=data[2:],
        regressors=np.hstack([data[1:-1], data[:-2]]),
        constant=np.ones((len(data) - 2, 1)),
        coefficient_sd=np.full((5, 10), 100.0),
        steady_sd=np.full(5, 10.0),
    )
    draws = sample(problem, 4, 500, random)
    errors = fitted.stderr[1:].T
    assert np.abs((draws.coefficients.mean(axis=(0, 1)) - fitted.params[1:].T) / errors).max() < 0.2
    assert draws.coefficients.std(axis=(0, 1)) == pytest.approx(errors, rel=0.1)
    assert draws.covariance.mean(axis=(0, 1)) == pytest.approx(fitted.sigma_u, abs=0.01)
    variance = draws.covariance[..., 0, 0]
    assert variance.std() / variance.mean() == pytest.approx(np.sqrt(2 / len(data)), rel=0.1)
    assert draws.steady_state.mean(axis=(0, 1)) == pytest.approx(fitted.mean(), abs=0.01)
    long_run = fitted.long_run_effects()
    spread = np.sqrt(np.diag(long_run @ fitted.sigma_u @ long_run.T) / len(data))
    assert draws.steady_state.std(axis=(0, 1)) == pytest.approx(spread, rel=0.1)


def test_tight_priors_hold_and_no_draw_is_explosive():
    random = np.random.default_rng(1)
    problem = replace(set_up(CALM, VarSettings(tightness=1e-5)), steady_sd=np.full(5, 1e-5))
    draws = sample(problem, 2, 20, random)
    assert draws.steady_state[0, -1] == pytest.approx([2.5, 5.5, 0.75, 4.5, 2.5], abs=1e-3)
    assert np.diag(draws.coefficients[0, -1]) == pytest.approx([0.6, 0.95, 0, 0.95, 0], abs=1e-3)

    trending = CALM.assign(unemployment=CALM["unemployment"] + 1.02 ** np.arange(len(CALM)))
    roots = largest_roots(sample(set_up(trending, VarSettings()), 1, 200, random).coefficients[0])
    assert 0.99 < roots.max() < 1
    assert 100 < len(set(roots)) < 200  # it moves, and refuses some proposals


def test_data_so_explosive_that_the_chains_stick_fail_the_gate():
    def failed(growth):
        data = CALM.assign(unemployment=CALM["unemployment"] + growth ** np.arange(len(CALM)))
        settings = SamplingSettings(max_draws=2000)
        sampler = partial(sample_var, data, VarSettings(), settings.chains)
        checks = sample_until_converged(sampler, settings, 1).checks
        return {each.name for each in checks if not each.passed}

    assert failed(1.0) == set()
    assert failed(1.08) == {"r_hat", "ess_bulk", "ess_tail"}


def test_the_lockdowns_hardly_move_it():
    data = demo_frame("1998Q4")
    crash = data.copy()
    crash.loc["2020Q2":"2020Q4", "log_gdp"] -= 7
    earlier = data.copy()
    earlier.loc["2010Q2":"2010Q4", "log_gdp"] -= 7
    usual, discounted, counted = (
        sample_var(each, VarSettings(), 1, Attempt(200, 0.8, 1))
        .parameters["covariance_gdp_quarterly_gdp_quarterly"]
        .mean()
        for each in (data, crash, earlier)
    )
    assert discounted < 1.1 * usual < 2 * usual < counted


def unit_noise(quarters):
    """No noise, and then each shock alone: the mean, and the loadings that give the covariance."""
    size = quarters * 5
    return np.hstack([np.zeros((size, 1)), np.eye(size)]).reshape(1, quarters, 5, size + 1)


def moments(paths):
    flat = paths[0].reshape(-1, paths.shape[-1])
    loadings = flat[:, 1:] - flat[:, :1]
    return flat[:, 0], loadings @ loadings.T


def test_forecasts_and_their_variance_equal_those_of_statsmodels(least_squares):
    history, free = least_squares.endog, np.full((6, 5), np.nan)
    paths = simulate(point_draws(least_squares), history, free, np.ones(6), unit_noise(6))
    mean, covariance = moments(paths)
    assert mean == pytest.approx(least_squares.forecast(history[-2:], 6).ravel())
    assert covariance[-5:, -5:] == pytest.approx(least_squares.mse(6)[-1])


def test_conditional_forecasts_equal_conditioning_the_joint_normal(least_squares):
    draws, history, widening = point_draws(least_squares), least_squares.endog, np.linspace(3, 1, 6)
    given = np.full((6, 5), np.nan)
    mean, covariance = moments(simulate(draws, history, given, widening, unit_noise(6)))
    given[0, :2], given[1:5, 3] = [3.0, 6.0], 5.0
    known = ~np.isnan(given.ravel())
    gain = covariance[:, known] @ np.linalg.inv(covariance[np.ix_(known, known)])
    found = moments(simulate(draws, history, given, widening, unit_noise(6)))
    assert found[0] == pytest.approx(mean + gain @ (given.ravel()[known] - mean[known]))
    assert found[1] == pytest.approx(covariance - gain @ covariance[known], abs=1e-9)


def test_a_forecast_uses_the_quarter_that_awaits_gdp_and_keeps_to_a_given_path():
    data = before_gdp(CALM)
    posterior = sample_var(data, VarSettings(), 2, Attempt(200, 0.8, 1))
    rates = np.linspace(3, 5, 12)
    held = forecast(data, posterior, 1, rates)
    assert held.draws["cash_rate"] == pytest.approx(np.tile(rates, (800, 1)))
    assert held.periods[0] == pd.Period("2020Q1")

    higher = data.copy()
    higher.loc[data.index[-1], ["inflation", "unemployment"]] += [4, 1]
    usual, moved = (forecast(each, posterior, 1) for each in (data, higher))
    assert 0.7 < (moved.median("inflation") - usual.median("inflation"))[0] < 1.7
    assert 0.5 < (moved.median("unemployment") - usual.median("unemployment"))[0] < 2

    draws = used_draws(posterior)
    assert as_matrices(named(draws)).coefficients.tolist() == draws.coefficients.tolist()
    assert posterior.parameters["unemployment_on_unemployment_lag1"].mean() > 0.7


def test_year_ended_forecasts_join_history_to_the_draws(least_squares):
    posterior = sample_var(CALM, VarSettings(), 1, Attempt(10, 0.8, 1))
    exact = {name: each[None] for name, each in named(point_draws(least_squares)).items()}
    found = forecast(CALM, replace(posterior, parameters=exact), 1)
    path = np.vstack(
        [least_squares.endog[-3:], least_squares.forecast(least_squares.endog[-2:], 12)]
    )
    yearly = pd.DataFrame(path).rolling(4).sum().dropna()
    first = found.draws["inflation_qq"][:, 0]
    assert (100 * ((1 + first / 100) ** 4 - 1)).mean() == pytest.approx(path[3, 0])
    known = np.prod(1 + path[:3, 0] / 100) ** 0.25
    assert found.draws["inflation"][:, 0] == pytest.approx(100 * (known * (1 + first / 100) - 1))
    usual = (
        CALM["usual_growth"].reindex(pd.period_range(end="2022Q4", periods=15, freq="Q")).ffill()
    )
    yearly[2] += (usual - 0.75).rolling(4).sum().dropna().to_numpy()
    growth = 100 * np.log1p(found.draws["gdp_growth"] / 100)
    assert growth.mean(axis=0) == pytest.approx(yearly[2])
