"""The cash rate that markets price, as a path for the forecast."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from macro_assets.forecasting.forecast import HORIZON, Forecast
from macro_assets.inference.linear import Array

LATEST_START = 4
"""Quarters after the vintage. A later curve leaves too much of the path to be guessed."""
_HANDOVER = 4
_NAMES = {"futures": "cash rate futures", "forward": "forward rates (RBA F17)"}


@dataclass(frozen=True)
class Curve:
    kind: str
    date: pd.Timestamp | None
    file: str
    rates: pd.Series
    """By month."""

    def describe(self) -> str:
        dated = "undated" if self.date is None else f"of {self.date.date()}"
        return (
            f"{_NAMES[self.kind]} {dated}, from {self.file}. They run to {self.rates.index[-1]}, "
            "and then give way to the model"
        )


def choose_curve(curves: pd.DataFrame, vintage: pd.Period, newest: bool) -> Curve | None:
    """The newest curve, or the newest from the quarter in which the vintage came out.

    Either gives way to the other. One from before the vintage's quarter is out of date. Of two
    on one day, futures are preferred, as forward rates carry a bond's premium.
    """
    keys = ["curve", "curve_date", "file"]
    listed = curves.groupby(keys, dropna=False)["period"].agg(["min", "max"]).reset_index()
    if listed.empty:
        return None
    listed["day"] = listed["curve_date"].fillna(listed["min"].dt.end_time)
    listed = listed.sort_values(["day", "curve"])
    ahead = listed["day"].dt.to_period("Q").astype("int64") - vintage.ordinal
    usable = ahead.between(0, LATEST_START) & (listed["max"] > vintage.asfreq("M", "end"))
    of_its_time = usable & (ahead <= 1)
    is_current = newest and ahead.max() <= LATEST_START
    candidates = listed[usable if is_current or not of_its_time.any() else of_its_time]
    if candidates.empty:
        return None
    rows = curves.merge(candidates[keys].tail(1)).sort_values("period")
    kind, date, file = rows[keys].iloc[0]
    rates = pd.Series(rows["value"].to_numpy(), pd.PeriodIndex(rows["period"]))
    return Curve(kind, None if pd.isna(date) else date, file, rates)


def why_no_curve(curves: pd.DataFrame, vintage: pd.Period) -> str:
    if curves.empty:
        return "the sources hold no cash rate futures and no RBA table F17"
    return f"no curve is dated from {vintage} to {vintage + LATEST_START} and runs past {vintage}"


def market_path(
    curve: Curve, actual: pd.Series, vintage: pd.Period, ahead: Callable[[Array], Forecast]
) -> Array:
    """The rate in each quarter's last month: `actual` months first, then the curve.

    Past the curve's end the rate passes from its last value to the model's over a year, after
    which it is NaN and the policy rule sets it.
    """
    points = pd.concat([actual, curve.rates[curve.rates.index > actual.index[-1]]])
    months = pd.period_range(vintage + 1, periods=HORIZON).asfreq("M", "end")
    # A curve that ends within a quarter is held to that quarter's end.
    last = points.index[-1].asfreq("Q").asfreq("M", "end")
    priced = int(np.sum(months <= last))
    path = np.interp(months.asi8, points.index.asi8, points.to_numpy())
    free = np.arange(HORIZON) >= priced
    by_rule = ahead(np.where(free, np.nan, path)).median("cash_rate")
    share = np.clip((np.arange(HORIZON) - priced + 1) / _HANDOVER, 0, 1)
    return np.where(share < 1, (1 - share) * path + share * by_rule, np.nan)


def cautions(curve: Curve, last_actual: pd.Period) -> list[str]:
    first = curve.rates.index[0]
    if first > last_actual + 2:
        return [
            f"The market curve starts in {first} and the cash rate is known to {last_actual}, so "
            "the months between lie on a straight line."
        ]
    if (first if curve.date is None else curve.date.to_period("M")) < last_actual:
        return [f"The market curve is older than the cash rate of {last_actual}, so may be stale."]
    return []
