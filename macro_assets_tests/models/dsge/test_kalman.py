import numpy as np
import pytest
from statsmodels.tsa.statespace.kalman_smoother import KalmanSmoother

from macro_assets.models.dsge.analysis import contributions, smooth_each
from macro_assets.models.dsge.kalman import log_likelihoods
from macro_assets.models.dsge.state_space import draw_states, simulate, state_space


@pytest.fixture(scope="module")
def data(values):
    data = simulate(state_space(values()), 130, np.random.default_rng(1))[1][0]
    data[100:107] = np.nan
    data[0, 1] = data[60, 0] = data[-1, 2] = np.nan
    return data


def statsmodels_results(model, data):
    oracle = KalmanSmoother(3, 5, 3, tolerance=0)
    oracle.bind(data.copy())
    oracle["design"], oracle["obs_intercept"] = np.eye(3, 5), model.mean[0, :3]
    oracle["obs_cov"] = np.diag(model.noise_sd[0] ** 2)
    oracle["transition"], oracle["selection"] = model.transition[0], model.impact[0]
    oracle["state_cov"] = np.eye(3)
    oracle.initialize_stationary()
    return oracle.smooth()


@pytest.mark.parametrize(
    "changes",
    [{}, {"gdp_noise_sd": 0.0}, {"habit": 0.97, "demand_persistence": 0.98, "gdp_noise_sd": 2.0}],
)
def test_likelihood_and_smoother_equal_statsmodels(values, data, changes):
    model = state_space(values(**changes))
    expected = statsmodels_results(model, data)
    assert log_likelihoods(model, data)[0] == pytest.approx(expected.llf, abs=1e-8)
    smoothed, predicted = smooth_each(model, data)
    np.testing.assert_allclose(smoothed[0], expected.smoothed_state.T, atol=1e-8)
    np.testing.assert_allclose(predicted[0], expected.predicted_state.T[:-1], atol=1e-8)


def test_draws_in_a_batch_do_not_affect_each_other(values, data):
    responses = [1.2, 0.3, 2.5]
    together = log_likelihoods(state_space(values(3, inflation_response=responses)), data)
    alone = [log_likelihoods(state_space(values(inflation_response=r)), data)[0] for r in responses]
    assert together.tolist() == alone
    assert np.isneginf(together).tolist() == [False, True, False]


def test_drawn_states_have_the_smoothers_mean_and_variance(values, data):
    model = state_space(values(4000))
    expected = statsmodels_results(model, data)
    sd = np.sqrt(expected.smoothed_state_cov.diagonal().clip(0))
    draws = draw_states(model, data, np.random.default_rng(2))
    miss = np.abs(draws.mean(axis=0) - expected.smoothed_state.T)
    assert (miss < 4.5 * sd / np.sqrt(4000) + 1e-7).all()
    np.testing.assert_allclose(draws.std(axis=0), sd, rtol=0.05, atol=1e-6)


def test_contributions_sum_to_the_data_and_follow_the_smoothed_shocks(values, data):
    model = state_space(values())
    parts = contributions(model, smooth_each(model, data)[0])
    seen = ~np.isnan(data[:, 1:])
    np.testing.assert_allclose(sum(parts.values())[:, 1:3][seen], data[:, 1:][seen], atol=1e-9)

    shocks = statsmodels_results(model, data).smoothed_state_disturbance
    for column, name in enumerate(["demand", "cost_push", "policy"]):
        state = np.zeros(5)
        for shock in shocks[column, :-1]:
            state = model.transition[0] @ state + model.impact[0, :, column] * shock
        np.testing.assert_allclose(parts[name][-1], state, atol=1e-8)
