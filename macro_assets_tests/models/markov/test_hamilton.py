from itertools import product

import numpy as np
import pytest
from scipy.stats import norm
from statsmodels.tsa.regime_switching.markov_regression import MarkovRegression

from macro_assets.models.markov.curvature import curvature
from macro_assets.models.markov.forecast import forecast
from macro_assets.models.markov.hamilton import Parameters, infer_regimes
from macro_assets.models.markov.search import climb
from macro_assets.models.markov.specifications import Specification, Surface, labelled

P = Parameters(0.5, 0.75, 0.08, 0.4, 0.2, 0.15, 1.7, 0.09, 0.45, 0.85, 0.7)


def sum_over_paths(p, inflation, gap, learning):
    """The likelihood, and P(high) in each quarter from the third, by listing every path."""
    intercept, gap_effect = [p.intercept_high, p.intercept_low], [p[2], p[5]]
    adjustment = [(1 - p.persistence_high) / 2, (1 - p.persistence_low) / 2]  # the paper's b
    move = np.array([[p.stay_high, 1 - p.stay_high], [1 - p.stay_low, p.stay_low]])
    long_run = np.linalg.matrix_power(move, 1000)[0]
    believed, filtered = {1: long_run[0], 2: long_run[0]}, []

    def error(t, s):
        weight = believed[t] if learning else 1 - s
        speed = weight * adjustment[0] + (1 - weight) * adjustment[1] + adjustment[s]
        mean = intercept[s] + (1 - speed) * inflation[t - 1] + gap_effect[s] * gap[t - 1]
        return inflation[t] - mean

    for last in range(2, len(inflation)):
        paths = np.array(list(product([0, 1], repeat=last)))  # states in quarters 1 to last
        weights = long_run[paths[:, 0]]
        for t in range(2, last + 1):
            before, now = paths[:, t - 2], paths[:, t - 1]
            lagged, errors = (np.array([error(u, 0), error(u, 1)]) for u in (t - 1, t))
            sd = np.sqrt(p.base_variance + p.arch * lagged[before] ** 2)
            sd = sd * np.where(now == 0, p.scale_high, 1)
            weights = weights * move[before, now] * norm.pdf(errors[now], scale=sd)
        filtered.append(weights[paths[:, -1] == 0].sum() / weights.sum())
        believed[last + 1] = weights @ move[paths[:, -1], 0] / weights.sum()
    return np.log(weights.sum()), filtered, (weights @ (paths == 0) / weights.sum())[1:]


@pytest.mark.parametrize("learning", [False, True])
def test_filter_and_smoother_equal_a_sum_over_all_state_paths(learning):
    rng = np.random.default_rng(1)
    inflation, gap = rng.normal(1, 0.6, 12), rng.normal(0, 1, 12)
    total, filtered, smoothed = sum_over_paths(P, inflation, gap, learning)
    found = infer_regimes(P, inflation, gap, learning)
    assert found.log_likelihood == pytest.approx(total, abs=1e-11)
    np.testing.assert_allclose(found.filtered, filtered, atol=1e-12)
    np.testing.assert_allclose(found.smoothed, smoothed, atol=1e-12)


@pytest.fixture(scope="module")
def without_arch():
    rng = np.random.default_rng(2)
    high = np.arange(240) // 40 % 2 == 0
    gap, inflation = rng.normal(0, 1, 240), np.ones(240)
    for t in range(1, 240):
        mean = 0.6 + 0.7 * inflation[t - 1] if high[t] else 0.4 + 0.2 * inflation[t - 1]
        inflation[t] = rng.normal(mean + 0.1 * gap[t - 1], 0.5 if high[t] else 0.25)
    lags = np.column_stack([inflation, gap])[1:-1]
    return inflation, gap, MarkovRegression(inflation[2:], 2, exog=lags, switching_variance=True)


def in_statsmodels_order(p):
    slopes = np.column_stack([p[:3], p[3:6]]).ravel()
    variances = [p.scale_high**2 * p.base_variance, p.base_variance]
    return np.array([p.stay_high, 1 - p.stay_low, *slopes, *variances])


def test_filter_equals_statsmodels_with_arch_and_learning_off(without_arch):
    inflation, gap, oracle = without_arch
    expected = oracle.smooth(in_statsmodels_order(P), cov_type="none")
    found = infer_regimes(P._replace(arch=0.0), inflation, gap, learning=False)
    assert found.log_likelihood == pytest.approx(expected.llf, abs=1e-9)
    for ours, theirs in [
        (found.filtered, expected.filtered_marginal_probabilities),
        (found.smoothed, expected.smoothed_marginal_probabilities),
    ]:
        np.testing.assert_allclose(ours, theirs[:, 0], atol=1e-10)


def test_peak_and_standard_errors_equal_statsmodels(without_arch):
    inflation, gap, oracle = without_arch
    surface = Surface(Specification("no_arch", "No ARCH", {"arch": 0.0}), inflation, gap)
    peak = climb(surface, P)
    expected = oracle.fit(in_statsmodels_order(P), cov_type="approx")
    np.testing.assert_allclose(in_statsmodels_order(peak.parameters), expected.params, atol=1e-4)
    errors = curvature(surface, peak.parameters).standard_errors
    terms = ("stay", "intercept", "persistence", "gap_effect")
    ours = [errors[f"{term}_{regime}"] for term in terms for regime in ("high", "low")]
    np.testing.assert_allclose(ours, expected.bse[:8], rtol=2e-3)


@pytest.mark.parametrize("learning", [False, True])
def test_relabelling_swaps_the_regimes_and_nothing_else(without_arch, learning):
    inflation, gap, _ = without_arch
    upside_down = P._replace(intercept_high=0.05)
    before = infer_regimes(upside_down, inflation, gap, learning)
    after = infer_regimes(labelled(upside_down), inflation, gap, learning)
    assert after.log_likelihood == pytest.approx(before.log_likelihood)
    np.testing.assert_allclose(after.smoothed, 1 - before.smoothed, atol=1e-10)
    assert labelled(P) == P


def test_an_extreme_outlier_leaves_the_likelihood_finite(without_arch):
    inflation, gap, _ = without_arch
    found = infer_regimes(P, np.where(np.arange(240) == 100, 500.0, inflation), gap, True)
    assert np.isfinite(found.log_likelihood)
    assert np.isfinite(found.smoothed).all()


def test_one_step_forecasts_equal_statsmodels(without_arch):
    inflation, gap, oracle = without_arch
    filtered = infer_regimes(P._replace(arch=0.0), inflation, gap, False).filtered
    level, _ = forecast(P, inflation[2:], gap[2:], filtered, horizon=1)
    expected = oracle.predict(in_statsmodels_order(P), probabilities="predicted")
    np.testing.assert_allclose(level[:-1, 0], expected[1:], atol=1e-10)


def test_forecasts_use_the_actual_gap_and_then_close_it_over_four_quarters():
    only_the_gap = Parameters(0, 0, 1, 0, 0, 1, 1, 1, 0, 0.9, 0.8)
    level, high = forecast(only_the_gap, np.zeros(2), np.array([3.0, 2.0]), np.ones(2), 7)
    np.testing.assert_allclose(level, [[3, 2, 1.5, 1, 0.5, 0, 0], [2, 1.5, 1, 0.5, 0, 0, 0]])
    np.testing.assert_allclose(high[0], 2 / 3 + 0.7 ** np.arange(1, 8) / 3)
