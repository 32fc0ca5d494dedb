"""The record's forecasts that need no fit: simple rules, and our average with the RBA."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from macro_assets.forecasting.backtest.scores import COMBINED, HORIZON, SIMPLE_RULE, TEN_YEAR_MEAN
from macro_assets.forecasting.pool import POOLED
from macro_assets.forecasting.variables import DETAIL_VARIABLES
from macro_assets.transforms.anchor import TARGET

INFLATION_DECAY, UNEMPLOYMENT_DECAY = 0.85, 0.95
_TEN_YEARS = 40


def simple_rule(
    origin: pd.Period, history: Mapping[str, pd.Series], log_gdp: pd.Series
) -> pd.DataFrame:
    """Let inflation decay to the target, and unemployment and GDP growth to their ten-year means.

    The arguments are as they were known at the origin, so GDP ends before it.
    """
    ahead, rate, level = np.arange(1, HORIZON + 1), history["unemployment"], log_gdp.dropna()
    usual_rate, usual_growth = rate.tail(_TEN_YEARS).mean(), level.diff().tail(_TEN_YEARS).mean()
    growth = level.diff().reindex(pd.period_range(origin - 2, origin + HORIZON))
    year_ended = growth.fillna(usual_growth).rolling(4).sum().to_numpy()[-HORIZON:]
    medians = {
        "inflation": TARGET + INFLATION_DECAY**ahead * (history["inflation"].iloc[-1] - TARGET),
        "unemployment": usual_rate + UNEMPLOYMENT_DECAY**ahead * (rate.iloc[-1] - usual_rate),
        "gdp_growth": 100 * np.expm1(year_ended / 100),
    }
    rows = pd.DataFrame({"horizon": ahead, **medians})
    return rows.melt("horizon", var_name="variable", value_name="median").assign(model=SIMPLE_RULE)


def ten_year_means(history: Mapping[str, pd.Series]) -> pd.DataFrame:
    """Forecast that each detail will be at its mean over the last ten years that were known."""
    rows = [
        (TEN_YEAR_MEAN, name, horizon, values.tail(_TEN_YEARS).mean())
        for name, values in history.items()
        for horizon in range(1, HORIZON + 1)
        if name in DETAIL_VARIABLES and len(values)
    ]
    return pd.DataFrame(rows, columns=["model", "variable", "horizon", "median"])


def combined(ours: pd.DataFrame, rba: pd.DataFrame) -> pd.DataFrame:
    """Average the pooled median and the RBA's forecast, wherever there are both."""
    key = ["origin", "variable", "horizon"]
    both = ours.loc[ours["model"] == POOLED, [*key, "median"]].merge(rba, on=key)
    return both[key].assign(model=COMBINED, median=(both["median_x"] + both["median_y"]) / 2)
