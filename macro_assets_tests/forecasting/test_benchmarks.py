"""The forecasts that need no fit, and the rescaled bands."""

import numpy as np
import pandas as pd
import pytest

from macro_assets.forecasting.backtest.benchmarks import combined, simple_rule
from macro_assets.forecasting.backtest.rescaling import RESCALED
from macro_assets.forecasting.backtest.settings import RecordSettings
from macro_assets.record.backtest import Backtest, run_origins
from macro_assets.sources.demo.series import simulate
from macro_assets_tests.forecasting.test_scores import forecasts

ORIGIN = pd.Period("2010Q4")


def test_the_simple_rule_is_as_worked_by_hand():
    quarters = pd.period_range(end=ORIGIN, periods=60)
    history = {
        "inflation": pd.Series(4.5, quarters),
        "unemployment": pd.Series([9.0] * 20 + [5.0] * 39 + [7.0], quarters),
    }
    growth = pd.Series([3.0] * 19 + [0.5] * 39 + [2.5], quarters[:-1])
    median = simple_rule(ORIGIN, history, growth.cumsum()).set_index(["variable", "horizon"])
    median = median["median"]
    assert median["inflation"][[1, 2]].tolist() == pytest.approx([4.2, 3.945])
    assert median["unemployment", 1] == pytest.approx(5.05 + 0.95 * 1.95)
    logs = 100 * np.log1p(median["gdp_growth"][[1, 2, 3, 8]] / 100)
    assert logs.tolist() == pytest.approx([0.5 + 2.5 + 2 * 0.55, 2.5 + 3 * 0.55, 2.2, 2.2])


def test_combined_is_the_average_where_there_are_both():
    origins = pd.period_range(ORIGIN, periods=3)
    ours = pd.concat([forecasts("pooled", 3.0, origins[:2]), forecasts("var", 9.0, origins)])
    rows = combined(ours, forecasts("rba", 2.0, origins[1:]))
    assert rows[["origin", "model", "median"]].values.tolist() == [[origins[1], "combined", 2.5]]


class WithoutFits(Backtest):
    """Its pooled forecast is always 2.5, with a standard deviation of 1."""

    def _kept(self, group, known):
        rows = forecasts("pooled", 2.5, [known.origin], horizon=1, sd=1).drop(columns="origin")
        return rows, pd.DataFrame({"model": ["pooled"]})


def test_a_later_quarter_moves_no_earlier_origin_nor_its_rescaled_band(tmp_path):
    sources, origins = simulate(1).series, pd.period_range(end=ORIGIN, periods=15)
    history = pd.DataFrame({"forecast_date": pd.to_datetime([]), "variable": "", "value": 0.0})
    history["period"] = pd.PeriodIndex([], freq="Q")

    def record(sources):
        backtest = WithoutFits(sources, history, [simple_rule], 1, RecordSettings(), tmp_path)
        rows = run_origins(backtest, origins)[0].drop(columns="quantiles")
        return rows.set_index(["origin", "model", "variable", "horizon"]).sort_index()

    inflation = sources["trimmed_mean_yy"]
    edited = inflation.mask(inflation.index >= ORIGIN - 1, 9.0)
    before, after = record(sources), record({**sources, "trimmed_mean_yy": edited})
    pd.testing.assert_frame_equal(after.loc[: ORIGIN - 2], before.loc[: ORIGIN - 2])

    def reach(rows):
        return rows.xs(RESCALED, level="model")["hdi70_high"].to_numpy() - 2.5

    assert reach(before)[:12] == pytest.approx([1.0364] * 12, abs=1e-4), "too few errors"
    misses = (inflation[origins[1:13]] - 2.5).abs()
    assert reach(before)[12] == pytest.approx(misses.quantile(0.7))
    assert reach(after)[-1] > reach(before)[-1]
