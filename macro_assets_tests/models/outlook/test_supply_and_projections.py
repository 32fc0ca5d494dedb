"""Potential growth by source, and local projections on an economy whose responses are known."""

import numpy as np
import pandas as pd
import pytest

from macro_assets.models.outlook.local_projections import local_projection_rows
from macro_assets.models.outlook.supply import supply_rows


def growing(periods, rate, a_year):
    return pd.Series(np.exp(rate / 100 / a_year * np.arange(len(periods))), periods)


def test_productivity_is_what_potential_growth_needs_of_it():
    quarters = pd.period_range("2010Q1", "2025Q4", freq="Q")
    people = growing(pd.period_range("2010-01", "2025-12", freq="M"), 1.6, 12)
    hours, gdp = growing(quarters, 1.8, 4), growing(quarters, 2.1, 4)
    rows = supply_rows(2.5, people, hours, gdp)
    assert list(rows["growth"]) == pytest.approx([1.6, 0.2, 0.7])
    assert list(rows["past_decade"]) == pytest.approx([1.6, 0.2, 0.3])
    assert supply_rows(2.5, people["2020-01":], hours, gdp).empty


def test_local_projections_find_a_known_response():
    names = ["usd_oil_growth", "terms_of_trade_growth", "twi_growth", "unemployment", "inflation"]
    names += ["headline", "cash_rate", "noise"]
    quarters = pd.period_range("1984Q3", "2025Q4", freq="Q")
    data = pd.DataFrame(np.random.default_rng(0).normal(size=(len(quarters), 8)), quarters, names)
    steps = (
        -0.02 * data["usd_oil_growth"].shift(1, fill_value=0) + 0.05 * data["terms_of_trade_growth"]
    )
    data["log_gdp"] = (steps + 0.001 * data["noise"]).cumsum()
    data.loc["2020Q1":, "log_gdp"] += 50 * data["noise"]
    found = local_projection_rows(data).set_index(["variable", "shock", "horizon"])["estimate"][
        "gdp"
    ]
    size = 100 * np.log(1.1)
    assert found["oil", 0] == pytest.approx(0, abs=0.005)
    assert found["terms_of_trade", 0] == pytest.approx(0.05 * size, abs=0.005)
    assert found["oil", 1] == pytest.approx(-0.02 * size, abs=0.08)
