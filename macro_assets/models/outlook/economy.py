"""The model's variables, under the names that its equations use.

Each is a symbol, whether it is observed or not, so that one declaration is both fitted and run
forward. Rates are per cent a year, except the growth of the trend, the TWI, oil and the terms of
trade, which is per cent a quarter.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from macro_assets.forecasting.accounts import shares
from macro_assets.forecasting.inputs import LOCKDOWNS
from macro_assets.inference.linear import Array, Linear, state

STATES = ("output_gap", "neutral_rate", "nairu", "trend_growth")
TARGETING_FROM = pd.Period("1993Q1")
_DECADE = 40


def widening(
    periods: pd.PeriodIndex, last: pd.Period, before_targeting: float, lockdowns: float
) -> Array:
    """Return each quarter's noise as a multiple of its usual size, as seen from `last`.

    From within the lockdowns their end is not known, so the excess halves with each quarter ahead.
    """
    locked = (periods >= LOCKDOWNS[0]) & (periods <= LOCKDOWNS[1])
    size = np.where(periods < TARGETING_FROM, before_targeting, np.where(locked, lockdowns, 1.0))
    ahead = periods.asi8 - last.ordinal
    return np.where(ahead > 0, 1 + (size[ahead == 0] - 1) * 0.5 ** np.maximum(ahead, 0), size)


@dataclass(frozen=True)
class Economy:
    data: pd.DataFrame
    ahead: int = 0
    """Quarters beyond the data for which the equations are declared."""

    @cached_property
    def periods(self) -> pd.PeriodIndex:
        return pd.period_range(self.data.index[0], self.data.index[-1] + self.ahead)

    def __getitem__(self, variable: str) -> Linear:
        return state(variable, len(self.periods))

    @property
    def ones(self) -> Array:
        return np.ones(len(self.periods))

    def first(self, quarters: int = 1) -> np.ndarray:
        return np.arange(len(self.periods)) < quarters

    def wider(self, before_targeting: float = 1, lockdowns: float = 1) -> Array:
        return widening(self.periods, self.data.index[-1], before_targeting, lockdowns)

    @cached_property
    def anchor(self) -> Array:
        return self.data["anchor"].reindex(self.periods).ffill().to_numpy()

    @cached_property
    def usual_wedge(self) -> Array:
        """Headline less trimmed mean inflation in that quarter of the year, over the ten before.

        It is a median, which passes over the GST and free child care, and a year of it sums to 0.
        """
        wedge = (self.data.get("headline", np.nan) - self.data["inflation"]).reindex(self.periods)
        medians = {
            quarter: season.dropna().rolling(10, 3).median().reindex(self.periods).ffill().shift()
            for quarter, season in wedge.groupby(self.periods.quarter)
        }
        seasons = pd.DataFrame(medians).to_numpy()
        own = seasons[np.arange(len(seasons)), self.periods.quarter - 1]
        return np.nan_to_num(own - seasons.mean(axis=1))

    @property
    def potential(self) -> Linear:
        return self["log_gdp"] - self["output_gap"]

    @property
    def unemployment_gap(self) -> Linear:
        return self["unemployment"] - self["nairu"]

    @cached_property
    def slack(self) -> Linear:
        """(U − NAIRU) / U(t−1), so that a point of unemployment counts for more when it is low.

        Beyond the data the divisor stays at the last known rate, which keeps the model linear.
        """
        known = self.data["unemployment"].reindex(self.periods).ffill()
        return self.unemployment_gap / known.shift().bfill().to_numpy()

    @property
    def year_ended_inflation(self) -> Linear:
        return self["inflation"].mean_of_lags(0, 3)

    @property
    def neutral_cash_rate(self) -> Linear:
        return self["neutral_rate"] + self.anchor

    @property
    def stance(self) -> Linear:
        """The cash rate less its neutral level. Above zero, policy is tight."""
        return self["cash_rate"] - self.neutral_cash_rate

    @property
    def cycle(self) -> Linear:
        """The fall in unemployment. It is observed, so spending can be fitted without the gap."""
        return -self["unemployment"].change()

    @property
    def policy_move(self) -> Linear:
        """The change in the cash rate. Before 1993 it was far noisier, so it counts for less."""
        return self["cash_rate"].change() / self.wider(before_targeting=4)

    @cached_property
    def _shares(self) -> pd.DataFrame:
        return shares(self.data, self.periods - 1)

    def share(self, part: str) -> Array:
        """Return a part's share of GDP in the quarter before, which is negative for imports."""
        return self._shares[part].to_numpy()

    def usual(self, values: pd.Series, statistic: str = "mean") -> Array:
        """Summarise the ten years before each quarter. Beyond the data, the last figure stays."""
        recent = values.dropna().rolling(_DECADE, 1).agg(statistic)
        return recent.reindex(self.periods).ffill().shift().bfill().to_numpy()

    def above_trend(self, level: str, first: int = 0, last: int = 0) -> Linear:
        """Return a level's mean growth over these lags, less that of potential output.

        House prices are nominal, so they also lose the anchor.
        """
        growth = self[level].change() - (self.anchor / 4 if level == "log_house_prices" else 0.0)
        return (growth.mean_of_lags(first, last) - self["trend_growth"]).or_zero()
