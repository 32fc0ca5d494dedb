import numpy as np
import pandas as pd
import pytest
from arviz_stats.base import array_stats

from macro_assets.inference.posterior import Posterior
from macro_assets.inference.summaries import parameter_rows, path_rows, summarise

pytestmark = pytest.mark.versions

QUARTERS = pd.period_range("2025Q3", periods=2, freq="Q")


@pytest.mark.parametrize("size", [1000, 1001])
def test_summaries_of_skewed_draws_agree_with_numpy_and_arviz(size):
    draws = np.random.default_rng(0).gamma(2, size=size)
    found = {name: each[0] for name, each in summarise(draws[:, None]).items()}
    low, high = array_stats.hdi(draws, 0.9)
    usual = {"mean": draws.mean(), "sd": draws.std(ddof=1), "median": np.median(draws)}
    assert found == pytest.approx(usual | {"hdi_low": low, "hdi_high": high}, rel=1e-12)


def test_the_probability_below_zero_is_the_share_of_negative_draws():
    draws = np.column_stack([np.arange(100.0) - 92, np.arange(100.0) - 10])
    rows = path_rows("nairu", "unemployment_gap", draws, QUARTERS)
    assert dict(rows[["period", "p_below_zero"]].values) == {"2025Q3": 0.92, "2025Q4": 0.1}


def test_each_parameter_has_its_own_row():
    draws = {"a": np.full((2, 5), 1.0), "b": np.arange(10.0).reshape(2, 5)}
    diagnostics = pd.DataFrame({"r_hat": {"b": 1.2, "a": 1.1}})
    rows = parameter_rows("m", Posterior(draws, {}, QUARTERS), diagnostics)
    assert rows[["parameter", "mean", "r_hat"]].values.tolist() == [["a", 1, 1.1], ["b", 4.5, 1.2]]
