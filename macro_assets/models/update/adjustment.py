"""Any of the vintage's forecasts, moved and narrowed by the news."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from macro_assets.inference.linear import Array
from macro_assets.models.forecasts.forecast import Forecast
from macro_assets.models.outlook.projection import LOWEST_CASH_RATE


@dataclass(frozen=True)
class Adjustment:
    """By variable, for each quarter ahead."""

    shift: Mapping[str, Array]
    narrowing: Mapping[str, Array]

    @property
    def settled(self) -> int:
        """The quarters ahead whose cash rate is already known."""
        known = np.flatnonzero(self.narrowing["cash_rate"] == 0)
        return int(known[-1]) + 1 if len(known) else 0

    def before_news(self, cash_rate: Array) -> Array:
        """The path to impose on the vintage's model so that, once adjusted, it is this one.

        The model is linear, and the shift obeys all its equations, so the two simply add.
        """
        imposed = cash_rate - self.shift["cash_rate"]
        imposed[: self.settled] = np.nan
        return imposed

    def applied(self, forecast: Forecast) -> Forecast:
        """Each band keeps its shape."""

        def adjusted(name: str, draws: Array) -> Array:
            median = np.median(draws, axis=0)
            return median + self.shift[name] + self.narrowing[name] * (draws - median)

        draws = {name: adjusted(name, each) for name, each in forecast.draws.items()}
        rate = draws["cash_rate"]
        draws["cash_rate"] = np.maximum(rate, np.minimum(np.median(rate, 0), LOWEST_CASH_RATE))
        if forecast.stance is None:
            return Forecast(forecast.origin, draws)
        neutral = adjusted("neutral_rate", forecast.draws["cash_rate"] - forecast.stance)
        return Forecast(forecast.origin, draws, draws["cash_rate"] - neutral)
