import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from macro_assets.forecasting.forecast import Forecast
from macro_assets.forecasting.rows import forecast_rows, probability_rows, return_rows

ORIGIN = pd.Period("2025Q4")
OFFSETS = {"inflation": 0, "unemployment": 10, "gdp_growth": 20, "cash_rate": 30}
"""They tell the variables apart."""


def normal_forecast(mean, sd, count=4000, **more):
    draws = norm.ppf((np.random.default_rng(count).permutation(count) + 0.5) / count, mean, sd)
    return Forecast(ORIGIN, {name: draws[:, None] + x for name, x in OFFSETS.items()}, **more)


def test_bands_and_probabilities_equal_the_normal_distribution():
    forecast = normal_forecast(3.2, 0.5, stance=np.array([[1.0], [2.0], [3.0], [-1.0]]))
    row, chances = forecast_rows(forecast).iloc[0], probability_rows(forecast).iloc[0]
    assert (row["period"], row["horizon"]) == ("2026Q1", 1)
    ends = row[["hdi_low", "hdi70_low", "median", "hdi70_high", "hdi_high"]].to_numpy(float)
    assert ends == pytest.approx(norm.ppf([0.05, 0.15, 0.5, 0.85, 0.95], 3.2, 0.5), abs=0.005)
    expected = [*np.diff(norm.cdf([-np.inf, 2, 3, np.inf], 3.2, 0.5)), 0.75]
    assert chances.filter(like="p_").to_numpy(float) == pytest.approx(expected, abs=0.001)


@pytest.mark.parametrize(
    ("path", "band", "midpoint"),
    [
        ([3.4, 3.2, 3.04, 2.7, 2.54], "2026Q2", "2026Q4"),
        ([3.4, 3.2, 3.06, 2.7, 2.56], "2026Q3", None),
        ([2.9, 3.2, 3.1, 2.7, 2.3], "2026Q3", "2026Q4"),
        ([2.5, 3.2, 3.1, 2.9, 2.8], "2026Q3", None),
        ([1.5, 1.9, 2.0, 2.6, 2.7], "2026Q2", "2026Q3"),
        ([2.5, 2.6, 2.7, 2.6, 2.6], "2025Q4", "2025Q4"),
        ([3.4, 2.9, 2.5, 2.1, 1.9], None, None),
        ([4.0, 4.0, 3.8, 3.6, 3.4], None, None),
    ],
)
def test_when_inflation_is_back_at_target(path, band, midpoint):
    rows = return_rows(ORIGIN, path[0], np.array(path[1:])).set_index("goal")
    found = [None if pd.isna(each) else each for each in rows["return_period"]]
    assert found == [band, midpoint]
    assert rows["horizon"].isna().tolist() == [band is None, midpoint is None]
