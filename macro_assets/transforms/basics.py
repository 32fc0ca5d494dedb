"""Lags, growth rates and frequency conversion. All align on periods, never on position."""

from typing import TypeVar

import numpy as np
import pandas as pd

Rate = TypeVar("Rate")

COVID = (pd.Period("2020Q1"), pd.Period("2023Q2"))


def lag(values: pd.Series, periods: int = 1) -> pd.Series:
    """Lag a series by moving its index forward, so that the newest value is never dropped."""
    return values.set_axis(values.index + periods)


def change(values: pd.Series, periods: int = 1) -> pd.Series:
    return (values - lag(values, periods)).dropna()


def growth(level: pd.Series, periods: int = 1) -> pd.Series:
    """Return 100 × the log difference."""
    return change(100 * np.log(level), periods)


def annualised(quarterly_rate: Rate) -> Rate:
    return 100 * (np.power(1 + np.divide(quarterly_rate, 100), 4) - 1)  # type: ignore[call-overload]


def per_quarter(annual_rate: Rate) -> Rate:
    return 100 * (np.power(1 + np.divide(annual_rate, 100), 0.25) - 1)  # type: ignore[call-overload]


def quarterly_mean(monthly: pd.Series) -> pd.Series:
    """Average each quarter that has all three months."""
    known = monthly.dropna()
    quarters = known.groupby(pd.PeriodIndex(known.index, freq="M").asfreq("Q").rename(None))
    means = quarters.mean()[quarters.count() == 3]
    return means.set_axis(pd.PeriodIndex(means.index, freq="Q"))


def quarter_end(monthly: pd.Series) -> pd.Series:
    last_months = monthly[monthly.index.month % 3 == 0]
    return last_months.set_axis(last_months.index.asfreq("Q"))


def during_covid(index: pd.PeriodIndex) -> np.ndarray:
    return (index >= COVID[0]) & (index <= COVID[1])


def unbroken(values: pd.Series) -> pd.Series:
    """Return the newest run without a hole, so no filter treats distant periods as neighbours."""
    values = values.dropna()
    breaks = np.flatnonzero(np.diff(values.index.asi8) != 1)
    return values.iloc[breaks[-1] + 1 :] if len(breaks) else values


def four_quarter_sum(values: pd.Series) -> pd.Series:
    return (values + lag(values) + lag(values, 2) + lag(values, 3)).dropna()
