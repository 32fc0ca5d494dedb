"""Any of the vintage's forecasts, moved and narrowed by the news."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from macro_assets.forecasting.forecast import LOWEST_CASH_RATE, Forecast, Forecaster, Shocks
from macro_assets.forecasting.update.news import News
from macro_assets.inference.linear import Array


@dataclass(frozen=True)
class Adjustment:
    """The news' effects on each variable, in each quarter ahead."""

    shift: Mapping[str, Array]
    narrowing: Mapping[str, Array]

    @classmethod
    def of(cls, news: News) -> Self:
        shift = {name: news.shift(name)[1:] for name in news.medians}
        return cls(shift, {name: news.narrowing(name)[1:] for name in news.medians})

    @property
    def settled(self) -> int:
        """The quarters ahead whose cash rate is already known."""
        known = np.flatnonzero(self.narrowing["cash_rate"] == 0)
        return int(known[-1]) + 1 if len(known) else 0

    def after_news(self, before: Forecaster) -> Forecaster:
        """Adjust a forecaster. Paths and shocks leave the settled quarters alone."""

        def forecast(
            cash_rate: Array | None = None, shocks: Shocks = None, shock_delay: int = 0
        ) -> Forecast:
            if cash_rate is not None:
                # The model is linear, and the shift obeys all its equations, so the two simply add.
                cash_rate = cash_rate - self.shift["cash_rate"]
                cash_rate[: self.settled] = np.nan
            return self.applied(before(cash_rate, shocks, self.settled + shock_delay))

        return forecast

    def applied(self, forecast: Forecast) -> Forecast:
        """Move and narrow each band, keeping its shape."""

        def adjusted(name: str, draws: Array) -> Array:
            median = np.median(draws, axis=0)
            return median + self.shift[name] + self.narrowing[name] * (draws - median)

        # An earlier release's update lacks some variables, which would be out of date without it.
        draws = {k: adjusted(k, each) for k, each in forecast.draws.items() if k in self.shift}
        rate = draws["cash_rate"]
        draws["cash_rate"] = np.maximum(rate, np.minimum(np.median(rate, 0), LOWEST_CASH_RATE))
        if forecast.stance is None:
            return replace(forecast, draws=draws)
        neutral = adjusted("neutral_rate", forecast.draws["cash_rate"] - forecast.stance)
        return replace(forecast, draws=draws, stance=draws["cash_rate"] - neutral)
