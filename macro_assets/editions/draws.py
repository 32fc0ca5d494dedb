"""A what-if's simulated paths as one table, for a risk or portfolio model."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from macro_assets.common.errors import InputError
from macro_assets.forecasting.forecast import Forecast
from macro_assets.forecasting.variables import from_paths

_MOST_DRAWS = 100_000


@dataclass(frozen=True)
class DrawsRequest:
    count: int
    seed: int = 0
    """With 0, the first draws are those behind the published bands."""

    def __post_init__(self) -> None:
        if not isinstance(self.count, int | np.integer) or not 1 <= self.count <= _MOST_DRAWS:
            raise InputError(
                f"Ask for a whole number of draws from 1 to {_MOST_DRAWS:,}, not {self.count}."
            )
        if not isinstance(self.seed, int | np.integer) or self.seed < 0:
            raise InputError(f"The seed is {self.seed}. Give a whole number from 0.")

    def rows(self, simulate: Callable[[int], Forecast]) -> pd.DataFrame:
        """Return a row for each draw and quarter. `simulate` gives one batch from a seed."""
        random, batches, left = np.random.default_rng(self.seed), list[pd.DataFrame](), self.count
        while left:
            forecast = simulate(self.seed * _MOST_DRAWS + len(batches))
            periods = forecast.periods.astype(str)
            # A figure that is out stays unrounded, so that the quarters compound to the years.
            draws = {**forecast.draws, **from_paths(forecast.paths, len(periods), forecast.draws)}
            chosen = random.permutation(len(draws["inflation"]))[:left]
            numbers = 1 + self.count - left + np.arange(len(chosen))
            index = pd.MultiIndex.from_product([numbers, periods], names=["draw", "period"])
            batches.append(pd.DataFrame({k: x[chosen].ravel() for k, x in draws.items()}, index))
            left -= len(chosen)
        return pd.concat(batches).reset_index()
