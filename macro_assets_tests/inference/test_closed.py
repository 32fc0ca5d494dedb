"""Running a declared model forward, against statsmodels."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from statsmodels.tsa.api import VAR

from macro_assets.inference import closed
from macro_assets.inference.equations import Model, Noise, equation, term
from macro_assets.inference.fitting import fit
from macro_assets.inference.linear import state
from macro_assets.inference.priors import Parameter, normal
from macro_assets.inference.settings import SamplingSettings

AHEAD, PAST = 8, 2


@pytest.fixture(scope="module")
def fitted():
    random, data = np.random.default_rng(0), np.zeros((300, 2))
    for t in range(2, len(data)):
        shocks = random.normal(size=2) @ [[1, 0.6], [0, 0.5]]
        data[t] = [1, -1] + data[t - 1] @ [[0.6, 0.2], [-0.3, 0.7]] + 0.1 * data[t - 2] + shocks
    return VAR(data).fit(2)


def declared(fitted, draws):
    """The same VAR in recursive form, in which y responds to this quarter's x."""
    size, root = PAST + AHEAD, np.linalg.cholesky(fitted.sigma_u)
    x, y, impact = state("x", size), state("y", size), root[1, 0] / root[0, 0]
    regressors = [np.ones(size), x.lag(), y.lag(), x.lag(2), y.lag(2)]
    first, second = fitted.params.T
    values = {"impact": impact, "x_noise": root[0, 0], "y_noise": root[1, 1]}
    values |= {f"x{k}": each for k, each in enumerate(first)}
    values |= {f"y{k}": each for k, each in enumerate(second - impact * first)}

    def own(name, response, *more):
        terms = [term(Parameter(f"{name}{k}", 0.0, ""), each) for k, each in enumerate(regressors)]
        noise = Noise(Parameter(f"{name}_noise", 1.0, ""))
        return equation(name, response, *terms, *more, noise=noise, determines=name)

    equations = [own("x", x), own("y", y, term(Parameter("impact", 0.0, ""), x))]
    known = np.vstack([fitted.endog[-PAST:], np.full((AHEAD, 2), np.nan)])
    return (
        equations,
        {k: np.full(draws, v) for k, v in values.items()},
        dict(zip("xy", known.T, strict=True)),
    )


def test_the_mean_and_variance_equal_those_of_statsmodels(fitted):
    equations, values, known = declared(fitted, 100_000)
    shocks = closed.draw_shocks(equations, values, AHEAD, np.random.default_rng(1))
    paths = closed.simulate(equations, values, known, AHEAD, shocks)
    draws = np.stack([paths[name][:, PAST:] for name in "xy"], axis=-1)
    # Mirrored shocks cancel, so the mean is exact.
    assert draws.mean(axis=0) == pytest.approx(fitted.forecast(fitted.endog[-2:], AHEAD), abs=1e-9)
    for ahead, expected in enumerate(fitted.mse(AHEAD)):
        assert np.cov(draws[:, ahead].T) == pytest.approx(expected, abs=0.03 * expected.max())


def test_the_largest_root_equals_that_of_statsmodels(fitted):
    equations, values, _ = declared(fitted, 2)
    assert closed.largest_roots(equations, values) == pytest.approx(1 / np.abs(fitted.roots).min())


def test_a_given_value_stands_and_a_floor_binds(fitted):
    equations, values, known = declared(fitted, 1)
    known["x"][PAST] = 50.0
    free = closed.simulate(equations, values, known, AHEAD, {})
    floored = closed.simulate(equations, values, known, AHEAD, {}, {"y": 100.0})
    usual = fitted.forecast(fitted.endog[-2:], 1)[0]
    assert free["x"][0, PAST] == 50
    assert free["y"][0, PAST] == pytest.approx(usual[1] + values["impact"][0] * (50 - usual[0]))
    assert floored["y"][0, PAST:].min() == 100


def test_equations_out_of_order_or_missing_are_refused(fitted):
    equations, values, known = declared(fitted, 1)
    with pytest.raises(ValueError, match="y uses x before it is determined"):
        closed.simulate(equations[::-1], values, known, AHEAD, {})
    with pytest.raises(ValueError, match="no equation determines x"):
        closed.behind(equations[1:], ["y"])


def test_data_with_gaps_and_known_widening_give_weighted_least_squares():
    random, size = np.random.default_rng(2), 80
    widening = np.where(np.arange(size) < 30, 5.0, 1.0)
    cause = random.normal(size=size)
    effect = 2 * np.roll(cause, 1) + widening * random.normal(size=size)
    cause[10], effect[50] = np.nan, np.nan
    unit = Noise(Parameter("unit", 1.0, ""))
    slope = term(Parameter("slope", normal(0, 100), ""), state("cause", size).lag())
    regression = equation("effect", state("effect", size), slope, noise=unit, widening=widening)
    equations = closed.given([regression], {"cause": cause, "effect": effect})
    rows = np.setdiff1d(np.arange(size), [0, 11, 50])
    assert equations[0].rows.tolist() == rows.tolist()

    idle = equation("idle", state("idle", size), noise=unit)
    periods = pd.period_range("2000Q1", periods=size, freq="Q")
    model = Model("test", periods, {"idle": np.zeros(size)}, (*equations, idle), {})
    draws = fit(model, SamplingSettings(), 1).posterior.parameters["slope"]
    x, y = cause[rows - 1] / widening[rows], effect[rows] / widening[rows]
    assert draws.mean() == pytest.approx(x @ y / (x @ x), abs=0.01)
    assert draws.std() == pytest.approx((x @ x) ** -0.5, rel=0.05)
    assert replace(equations[0], widening=2.0).noise_scale({"unit": 3.0}) == 6
