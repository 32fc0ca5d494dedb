import pandas as pd
import pytest

from macro_assets.sources.catalog import BY_NAME
from macro_assets.sources.checks.ranges import describe_unit_jump
from macro_assets.sources.readers import FileSeries
from macro_assets.sources.source_contents import describe_wrong_frequency


def quarters(values):
    return pd.Series(values, pd.period_range("2025Q1", periods=len(values), freq="Q"), float)


@pytest.mark.parametrize(
    ("name", "values", "step"),
    [
        ("gdp_volume", [600_000, 601_000, 602.5], "601,000 in 2025Q2 to 602.5 in 2025Q3"),
        ("hours_index", [10.1, 102], "10.1 in 2025Q1 to 102 in 2025Q2"),
        ("trimmed_mean_yy", [3.2, 3.0, 0.031], "3 in 2025Q2 to 0.031 in 2025Q3"),
        ("bond_yield", [0.041, 4.2, 4.3], "0.041 in 2025Q1 to 4.2 in 2025Q2"),
    ],
)
def test_a_jump_in_units_is_named(name, values, step):
    message = describe_unit_jump(BY_NAME[name], quarters(values))
    assert step in message
    assert "jump in units" in message


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("oil_price", [4.1, 13.0]),
        ("cash_rate_target", [0.75, 0.25, 0.1, 0.0, 0.85]),
        ("indexed_bond_yield", [0.9, 0.8, 0.008, -0.2, -0.4]),
        ("saving_ratio", [5.0, 23.6, -0.2, 0.1]),
        ("gscpi", [1.1, 1.0, 0.01]),
        ("gdp_volume", [600_000]),
        ("gdp_volume", []),
    ],
)
def test_large_real_moves_are_not(name, values):
    assert describe_unit_jump(BY_NAME[name], quarters(values)) is None


def test_growth_across_a_long_gap_is_not_a_jump():
    values = pd.Series([4000.0, 700_000.0], pd.PeriodIndex(["1960Q1", "2025Q1"], freq="Q"))
    assert describe_unit_jump(BY_NAME["gdp_nominal"], values) is None


def test_wrong_frequency():
    def described(name, frequency):
        found = FileSeries(BY_NAME[name].series_id, quarters([1]), frequency, "640101.xlsx", "")
        return describe_wrong_frequency(BY_NAME[name], found)

    assert described("headline_cpi", "quarterly") is None
    assert "640101.xlsx holds monthly data" in described("headline_cpi", "monthly")
    assert "where quarterly data is due" in described("headline_cpi", "monthly")
    assert "do not end in June" in described("dwelling_stock", "annual")
