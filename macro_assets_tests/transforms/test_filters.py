import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from macro_assets.common.errors import InputError
from macro_assets.transforms import anchor, basics, filters


def quarterly(values, start="2000Q1"):
    return pd.Series(values, pd.period_range(start, periods=len(values), freq="Q"), dtype=float)


def test_henderson_weights_are_the_published_ones():
    assert filters.henderson_weights(5) == pytest.approx(np.array([-21, 84, 160, 84, -21]) / 286)
    assert filters.henderson_weights(13)[6:] == pytest.approx(
        [0.240, 0.214, 0.147, 0.066, 0.0, -0.028, -0.019], abs=6e-4
    )


@pytest.mark.parametrize(("terms", "ratio"), [(9, 1.0), (13, 3.5), (25, 4.5)])
def test_end_weights_minimise_the_expected_revision(terms, ratio):
    """Musgrave's criterion, solved here as a constrained least squares problem."""
    available, full = terms // 2 + 2, filters.henderson_weights(terms)
    time = np.arange(terms)
    cost = np.eye(terms) + 4 / (np.pi * ratio**2) * np.outer(time, time)
    ones = np.ones((available, 1))
    system = np.block([[cost[:available, :available], ones], [ones.T, np.zeros((1, 1))]])
    best = np.linalg.solve(system, np.append((cost @ full)[:available], 1))[:-1]
    assert filters.musgrave_weights(terms, available) == pytest.approx(best)


@given(st.lists(st.floats(-3, 3), min_size=4, max_size=4))
def test_henderson_passes_a_cubic_away_from_the_ends(coefficients):
    cubic = quarterly(np.polyval(coefficients, np.linspace(-1, 1, 30)))
    assert filters.henderson(cubic)[6:-6].to_numpy() == pytest.approx(cubic[6:-6], abs=1e-9)


def test_hp_trend_solves_its_normal_equations():
    values = quarterly(np.random.default_rng(0).normal(size=40).cumsum())
    second = np.diff(np.eye(40), 2, axis=0)
    trend = np.linalg.solve(np.eye(40) + 1600 * second.T @ second, values)
    assert filters.hp_trend(values).to_numpy() == pytest.approx(trend)


def test_a_hole_is_never_bridged():
    values = quarterly(np.arange(1, 31)).drop(pd.Period("2001Q1"))
    assert pd.Period("2001Q2") not in basics.growth(values).index
    assert filters.henderson(values).index[0] == pd.Period("2001Q2")


def test_a_lag_keeps_the_newest_value():
    assert basics.lag(quarterly([1, 2]))[pd.Period("2000Q3")] == 2


def test_a_quarterly_mean_needs_all_three_months():
    monthly = pd.Series([1.0, 2, 6, 9, 9], pd.period_range("2000-01", periods=5, freq="M"))
    assert basics.quarterly_mean(monthly).to_dict() == {pd.Period("2000Q1"): 3}


def test_rates_convert_by_compounding():
    assert basics.annualised(1.0) == pytest.approx(4.060401)
    assert basics.per_quarter(4.060401) == pytest.approx(1.0)


def test_the_three_anchors():
    expected, rba = quarterly([6.5] * 40, "1990Q1"), quarterly([1.0] * 36, "1990Q1")
    quarters = pd.PeriodIndex(["1992Q4", "1995Q4", "1998Q4", "1999Q4"], freq="Q")

    def anchored(mode, rba=rba):
        return list(anchor.inflation_anchor(mode, expected, rba)[quarters])

    assert anchored("target") == pytest.approx([6.5, 4.5, 2.5, 2.5])
    assert anchored("expectations") == [6.5] * 4
    assert anchored("rba") == pytest.approx([4.060401, 3.2802005, 2.5, 2.5])
    with pytest.raises(InputError, match="PIE_RBAQ"):
        anchored("rba", rba[:0])


def test_the_rate_gap_is_the_real_rate_less_the_neutral_one():
    cash, expected, neutral = (pd.Series([x], [pd.Period("2025Q4")]) for x in (4.0, 2.5, 2.0))
    assert list(anchor.rate_gap(cash, expected, neutral)) == [-0.5]
