"""A what-if that starts from an update, which kept how each band moved and not what moved it."""

from dataclasses import dataclass, field, replace
from typing import NoReturn

import numpy as np

from macro_assets.common.errors import InputError
from macro_assets.editions.scenario import Start
from macro_assets.editions.starting_point import StoredUpdate
from macro_assets.forecasting.forecast import LOWEST_CASH_RATE, Forecast, Shocks
from macro_assets.forecasting.pool import PooledForecaster
from macro_assets.inference.linear import Array

_REMEDY = "an edition. Run `macro update`, or add --no-update."


class OldUpdate(StoredUpdate):
    def start(self, forecaster: PooledForecaster, productivity: float | None = None) -> Start:
        return _AdjustedStart(forecaster, float(self.summary["cash_rate"]), update=self)


@dataclass(frozen=True)
class _AdjustedStart(Start):
    update: StoredUpdate = field(kw_only=True)

    @property
    def settled(self) -> int:
        return self.update.settled

    @property
    def state(self) -> NoReturn:
        raise InputError(f"--assume needs {_REMEDY}")

    def redrawn(self, seed: int) -> NoReturn:
        raise InputError(f"--draws needs {_REMEDY}")

    def ahead(
        self, cash_rate: Array | None = None, shocks: Shocks = None, shock_delay: int = 0
    ) -> Forecast:
        """Move and narrow each band of the vintage's forecast, as the update did."""
        stored = self.update.by_variable
        shift = {k: (x["median"] - x["vintage_median"]).to_numpy() for k, x in stored.items()}
        if cash_rate is not None:
            cash_rate = cash_rate - shift["cash_rate"]
            cash_rate[: self.settled] = np.nan
        own = self.forecaster(cash_rate, shocks, self.settled + shock_delay)

        def adjusted(name: str, draws: Array) -> Array:
            median = np.median(draws, axis=0)
            return median + shift[name] + stored[name]["narrowing"].to_numpy() * (draws - median)

        # An earlier release's update lacks some variables, which would be out of date without it.
        draws = {k: adjusted(k, each) for k, each in own.draws.items() if k in stored}
        rate = draws["cash_rate"]
        draws["cash_rate"] = np.maximum(rate, np.minimum(np.median(rate, 0), LOWEST_CASH_RATE))
        assert own.stance is not None
        neutral = adjusted("neutral_rate", own.draws["cash_rate"] - own.stance)
        return replace(own, draws=draws, stance=draws["cash_rate"] - neutral, paths={})
