"""Assumed figures, against the textbook conditional Normal."""

import numpy as np
import pytest

from macro_assets.common.errors import InputError
from macro_assets.common.rates import parse_assumptions
from macro_assets.forecasting.assumptions import SettledError, conditional
from macro_assets.forecasting.pool import Pool
from macro_assets.forecasting.update.gaussian_state import PAST, GaussianState
from macro_assets.forecasting.variables import VARIABLES
from macro_assets.topics import pool

NAMES, AHEAD = ("inflation", "unemployment", "cash_rate"), 4
KEYS = tuple((name, quarter) for name in NAMES for quarter in range(1 - PAST, AHEAD + 1))
ALONE = Pool(pool().models[:1], (1,))


def state_of(seed, **more):
    root = np.random.default_rng(seed).normal(size=(20, len(KEYS))) / 10
    root[:, [quarter <= 0 for _, quarter in KEYS]] = 0
    return GaussianState(KEYS, np.full(len(KEYS), 3.0), root, **more)


def places(name):
    return [KEYS.index((name, quarter)) for quarter in range(1, AHEAD + 1)]


def exact(covariance, figures, surprises):
    at = [KEYS.index(each) for each in figures]
    gain = covariance[:, at] @ np.linalg.inv(covariance[np.ix_(at, at)])
    return gain @ surprises, np.diag(covariance - gain @ covariance[at])


def test_in_a_linear_model_it_is_the_exact_conditional_forecast():
    state, figures = state_of(0), [("unemployment", 1), ("unemployment", 3)]
    covariance, surprises = state.root.T @ state.root, np.array([0.3, -0.5])
    shift, variance = exact(covariance, figures, surprises)
    found = conditional(ALONE, [state], figures).adjustment(surprises)
    for name in ("unemployment", "cash_rate"):
        at = places(name)
        assert found.shift[name] == pytest.approx(shift[at], abs=1e-9)
        left = variance[at] / np.diag(covariance)[at]
        assert found.narrowing[name] ** 2 == pytest.approx(left, abs=1e-9)


def test_on_a_set_path_policy_undoes_the_cash_rates_answer():
    response = {"cash_rate": np.array([1, 0.5, 0, 0]), "unemployment": np.array([0, 0.2, 0.3, 0.3])}
    state, figure = state_of(1, policy_response=response), ("unemployment", 2)
    undone = np.eye(len(KEYS))
    for name, path in response.items():
        undone[places(name), KEYS.index(("cash_rate", 1))] -= path
    shift, _ = exact(undone @ state.root.T @ state.root @ undone.T, [figure], np.ones(1))
    found = conditional(ALONE, [state], [figure], held=[1]).adjustment(np.ones(1))
    assert found.shift["cash_rate"][0] == pytest.approx(0, abs=1e-9)
    assert found.shift["unemployment"] == pytest.approx(shift[places("unemployment")], abs=1e-9)


def test_a_pool_meets_the_figure_and_weights_the_rest():
    states, figure = [state_of(2), state_of(3)], [("unemployment", 2)]
    own = [exact(x.root.T @ x.root, figure, np.ones(1))[0] for x in states]
    found = conditional(Pool(pool().models, (3, 1)), states, figure).adjustment(np.ones(1))
    weighted = (0.75 * own[0] + 0.25 * own[1])[places("unemployment")]
    assert found.shift["unemployment"] == pytest.approx(weighted) and weighted[1] == pytest.approx(
        1
    )
    assert found.shift["cash_rate"] == pytest.approx(own[0][places("cash_rate")])


def test_a_figure_that_follows_from_another_is_named():
    with pytest.raises(SettledError) as raised:
        conditional(ALONE, [state_of(4)], [("inflation_qq", 1), ("cash_rate", 1), ("inflation", 1)])
    assert raised.value.place == 2


def test_assumptions_are_read_as_people_type_them():
    typed = ["Inflation_QQ: Jun-26 = 1.1%", "gdp_growth_qq:2026q3=−.4"]
    expected = {("inflation_qq", "2026Q2"): 1.1, ("gdp_growth_qq", "2026Q3"): -0.4}
    assert parse_assumptions(typed, VARIABLES) == expected


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        (["inflation=3"], "Write it like"),
        (["inflation:2026Q2=nan"], "Write it like"),
        (["inflaton:2026Q2=3"], "Did you mean inflation"),
        (["nairu:2026Q2=3"], "no variable"),
        (["inflation:2026-05=3"], "does not end a quarter"),
        (["inflation:2026Q2=3", "inflation:2026-06=4"], "twice"),
        (["unemployment:2026Q2=0.045"], "out of range"),
        (["cash_rate:2026Q2=0.0435"], "Did you mean 4.35"),
    ],
)
def test_a_bad_assumption_is_refused_with_its_cause(typed, said):
    with pytest.raises(InputError, match=said):
        parse_assumptions(typed, VARIABLES)
