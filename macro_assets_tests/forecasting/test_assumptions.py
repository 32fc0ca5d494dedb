"""Assumed figures, as people type them. test_draws.py has their arithmetic."""

import pytest

from macro_assets.common.errors import InputError
from macro_assets.common.rates import parse_assumptions
from macro_assets.forecasting.variables import ESTIMATES, REPORTED


def test_assumptions_are_read_as_people_type_them():
    typed = ["Inflation_QQ: Jun-26 = 1.1%", "gdp_growth_qq:2026q3=−.4", "NAIRU=5"]
    expected = {("inflation_qq", "2026Q2"): 1.1, ("gdp_growth_qq", "2026Q3"): -0.4}
    assert parse_assumptions(typed, REPORTED, ESTIMATES) == expected | {("nairu", ""): 5}


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        (["inflation=3"], "Write it like"),
        (["inflation:2026Q2=nan"], "Write it like"),
        (["inflaton:2026Q2=3"], "Did you mean inflation"),
        (["nairu=0.05"], "out of range"),
        (["inflation:2026-05=3"], "does not end a quarter"),
        (["inflation:2026Q2=3", "inflation:2026-06=4"], "twice"),
        (["unemployment:2026Q2=0.045"], "out of range"),
        (["cash_rate:2026Q2=0.0435"], "Did you mean 4.35"),
    ],
)
def test_a_bad_assumption_is_refused_with_its_cause(typed, said):
    with pytest.raises(InputError, match=said):
        parse_assumptions(typed, REPORTED, ESTIMATES)
