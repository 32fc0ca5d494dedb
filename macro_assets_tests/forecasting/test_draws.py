"""Conditioning and pooling draw by draw, against the textbook conditional Normal."""

import numpy as np
import pandas as pd
import pytest

from macro_assets.forecasting.assumptions import SettledError, assuming, on_set_path
from macro_assets.forecasting.forecast import PAST, Forecast
from macro_assets.forecasting.model import Fitted, ForecastingModel
from macro_assets.forecasting.pool import Pool
from macro_assets.forecasting.settings import SampleSettings
from macro_assets.forecasting.update.averaging import average_state
from macro_assets.forecasting.update.gaussian_state import GaussianState
from macro_assets.forecasting.update.indicators import Reading

NAMES, AHEAD, ORIGIN = ("inflation", "unemployment", "cash_rate"), 4, pd.Period("2025Q4")
DATA = pd.DataFrame(3.0, pd.period_range(end=ORIGIN, periods=PAST), NAMES)


def state_of(seed, names=NAMES, mean=3.0, **more):
    keys = tuple((name, quarter) for name in names for quarter in range(1 - PAST, AHEAD + 1))
    is_ahead = np.array([quarter > 0 for _, quarter in keys])
    root = np.random.default_rng(seed).normal(size=(20, len(keys))) / 10 * is_ahead
    return GaussianState(keys, np.where(is_ahead, mean, 3.0), root, **more)


def forecast_of(state):
    """Its draws have exactly the state's mean and covariance."""
    half = np.linalg.qr(np.random.default_rng(0).normal(size=(10_000, len(state.root))))[0] * 100
    rows = state.mean + np.vstack([half, -half]) @ state.root
    return Forecast.from_paths(ORIGIN, state.paths(rows), AHEAD)


def pooled(*states):
    """Only the first model gives paths."""
    lead = forecast_of(states[0])
    models = [
        ForecastingModel(
            str(n), "", SampleSettings(), None, lambda _: lambda *_: lead, lambda *_, x=x: x
        )
        for n, x in enumerate(states)
    ]
    fits = {each.name: Fitted(DATA, None, 1, AHEAD) for each in models}
    return Pool(tuple(models), (1,) * len(models)).fitted(fits)


def covariance(state):
    return state.root.T @ state.root


def moments(state, forecast):
    rows = state.rows(forecast.paths)
    return rows.mean(axis=0), np.cov(rows, rowvar=False, bias=True)


def exact(state, spread, readings, values, errors=0):
    weights = np.array([state.vector(each) for each in readings])
    gain = spread @ weights.T @ np.linalg.inv(weights @ spread @ weights.T + errors)
    return state.mean + gain @ (values - weights @ state.mean), spread - gain @ weights @ spread


def test_news_gives_draws_from_the_conditional_normal():
    state, errors = state_of(0), ((("error", 0), ("error", 1)), np.array([[4, 1], [1, 2]]) / 100)
    weights = [{("unemployment", 1): 0.6}, {("unemployment", 1): 1.1}, {("inflation", 2): 1.0}]
    values = [2.0, 3.1, 3.4]
    readings = [
        Reading("month", ORIGIN, weights[n] | {("error", n): 1}, values[n], 0, errors)
        for n in (0, 1)
    ]
    readings.append(Reading("quarter", ORIGIN, weights[2], values[2], 0))
    mean, spread = exact(state, covariance(state), weights, values, np.pad(errors[1], (0, 1)))
    found = moments(state, pooled(state).given(readings)())
    assert found[0] == pytest.approx(mean, abs=0.002)
    assert found[1] == pytest.approx(spread, abs=0.002)
    assert np.abs(spread - covariance(state)).max() > 0.1


def test_assumed_figures_give_draws_from_the_conditional_normal():
    state, figures = state_of(0), {("unemployment", 1): 3.3, ("unemployment", 3): 2.5}
    weights = [{key: 1} for key in figures]
    mean, spread = exact(state, covariance(state), weights, list(figures.values()))
    found = moments(state, assuming(figures, state, DATA, forecast_of(state)))
    assert found[0] == pytest.approx(mean, abs=0.002)
    assert found[1] == pytest.approx(spread, abs=1e-9)


def test_a_year_ended_rate_is_met_in_every_draw_by_its_own_quarters():
    state = state_of(1)
    draws = assuming({("inflation", 4): 3.6}, state, DATA, forecast_of(state)).draws
    assert 100 * (1 + draws["inflation_qq"] / 100).prod(axis=1) == pytest.approx(103.6, abs=1e-9)
    assert draws["inflation_qq"].std(axis=0).min() > 0.02, "no one quarter is pinned"


def test_on_a_set_path_policy_undoes_the_cash_rates_answer():
    response = {"cash_rate": np.array([1, 0.5, 0, 0]), "unemployment": np.array([0, 0.2, 0.3, 0.3])}
    state, figure = state_of(1, policy_response=response), ("unemployment", 2)
    undone = np.eye(len(state.keys))
    for name, path in response.items():
        at = [state.places[name, 1 + delay] for delay in range(AHEAD)]
        undone[at, state.places["cash_rate", 1]] -= path
    mean, spread = exact(state, undone @ covariance(state) @ undone.T, [{figure: 1}], [3.5])
    held = on_set_path(state, [1])
    found = moments(state, assuming({figure: 3.5}, held, DATA, forecast_of(held)))
    assert found[0][state.places["cash_rate", 1]] == pytest.approx(3)
    assert found[0] == pytest.approx(mean, abs=0.002)
    assert found[1] == pytest.approx(spread, abs=1e-9)


def test_a_figure_that_follows_from_another_is_named():
    state, figures = state_of(4), [("inflation_qq", 1), ("cash_rate", 1), ("inflation", 1)]
    with pytest.raises(SettledError) as raised:
        assuming(dict.fromkeys(figures, 1.0), state, DATA, forecast_of(state))
    assert raised.value.place == 2


def test_pooling_averages_the_models_answers_to_the_same_surprises():
    states, weights = [state_of(2), state_of(3, mean=4.0)], (3, 1)
    at = [states[0].places[name, 1 + n] for n in range(AHEAD) for name in NAMES]
    own = [np.linalg.cholesky(covariance(each)[np.ix_(at, at)]) for each in states]
    is_rate = np.array([states[0].keys[each][0] == "cash_rate" for each in at])
    both = np.where(is_rate[:, None], own[0], np.average(own, axis=0, weights=weights))
    found = average_state(states, weights)
    assert covariance(found)[np.ix_(at, at)] == pytest.approx(both @ both.T)
    assert found.mean[at] == pytest.approx(np.where(is_rate, 3, 3.25))


def test_each_path_is_averaged_among_the_models_that_have_it():
    lead = state_of(2, (*NAMES, "headline"))
    other = state_of(3, ("inflation", "wage_growth"), mean=4.0)
    forecaster = pooled(lead, other).forecast
    paths, alone = forecaster().paths, forecast_of(lead).paths
    assert paths["unemployment"] == pytest.approx(alone["unemployment"], abs=1e-9)
    assert paths["inflation"][:, PAST:].mean(axis=0) == pytest.approx(3.5, abs=0.002)
    wedge = paths["headline"] - paths["inflation"]
    assert wedge == pytest.approx(alone["headline"] - alone["inflation"], abs=0.002)
    assert paths["wage_growth"][:, PAST:].mean(axis=0) == pytest.approx(4, abs=0.002)
    assert paths["wage_growth"][:, -1].std() == pytest.approx(
        other.sd({("wage_growth", AHEAD): 1}), rel=0.1
    )
