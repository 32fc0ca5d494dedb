"""The fitted outlook, run forward through its own equations."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from macro_assets.common.errors import InputError
from macro_assets.forecasting.forecast import (
    HORIZON,
    LOWEST_CASH_RATE,
    PAST,
    PRODUCTIVITY,
    Forecast,
    Shocks,
    spread_over,
)
from macro_assets.forecasting.inputs import SHOCKED, ragged_quarters
from macro_assets.forecasting.variables import VARIABLES
from macro_assets.inference import closed
from macro_assets.inference.equations import Equation
from macro_assets.inference.linear import Array
from macro_assets.inference.posterior import Posterior
from macro_assets.models.outlook.economy import Economy
from macro_assets.models.outlook.model import as_fitted, observed

_REPORTED = ("output_gap", "neutral_rate", *(x for each in VARIABLES.values() for x in each.paths))
_UNIT_ROOT = 1 + 1e-4


@dataclass(frozen=True)
class Projection:
    """Posterior draws and future shocks, drawn once so that every scenario meets the same ones."""

    economy: Economy
    equations: tuple[Equation, ...]
    values: closed.Values
    known: closed.Paths
    """The last few years and the horizon, with NaN for all that is to be simulated."""
    unknown: int
    """The quarters in which something is: the horizon, and any whose GDP is not yet out."""
    noise: closed.Paths

    @property
    def origin(self) -> pd.Period:
        return self.economy.data.index[-1]

    @property
    def horizon(self) -> int:
        return self.economy.ahead

    def paths(
        self,
        cash_rate: Array | None = None,
        shocks: Shocks = None,
        shock_delay: int = 0,
        noisy: bool = True,
    ) -> dict[str, Array]:
        """Simulate every variable, as [draw, quarter], ending at the horizon.

        `cash_rate` is imposed from the next quarter; the rule takes over where it is NaN. `shocks`
        are lasting changes in per cent, named as in SHOCKED, `shock_delay` quarters on. Unless it
        is `noisy` there are no other shocks and no floor, so the result is exactly linear.
        """
        known, noise = dict(self.known), dict(self.noise) if noisy else {}
        if cash_rate is not None:
            past = known["cash_rate"][: -self.horizon]
            past = np.broadcast_to(past, (*np.shape(cash_rate)[:-1], len(past)))
            known["cash_rate"] = np.concatenate([past, cash_rate], axis=-1)
        for name, size in (shocks or {}).items():
            impulse, first = np.zeros(self.unknown), shock_delay - self.horizon
            if name == PRODUCTIVITY:
                path, impulse[first:] = "log_gdp", size / 4
            else:
                path, impulse[first] = SHOCKED[name], 100 * np.log1p(size / 100)
            if path not in known:
                raise InputError(
                    f"This fit has no {name} to shock. Add that series to the sources, if they "
                    "lack it, and run `macro run`."
                )
            noise[path] = noise.get(path, 0.0) + impulse
        floors = {"cash_rate": LOWEST_CASH_RATE} if noisy else None
        return closed.simulate(self.equations, self.values, known, self.unknown, noise, floors)

    def forecast(
        self, cash_rate: Array | None = None, shocks: Shocks = None, shock_delay: int = 0
    ) -> Forecast:
        paths = self.paths(cash_rate, shocks, shock_delay)
        paths["expectations"] = self.economy.anchor[None]
        return Forecast.from_paths(self.origin, paths, self.horizon)

    def explosive_share(self) -> float:
        """Return the share of draws whose dynamics under the policy rule have a root above one."""
        distinct = {name: each[: len(each) // 2] for name, each in self.values.items()}
        return float(np.mean(closed.largest_roots(self.equations, distinct) > _UNIT_ROOT))


def project(
    data: pd.DataFrame, posterior: Posterior, seed: int, horizon: int = HORIZON
) -> Projection:
    """Set the fit up to run forward, using each posterior draw twice, with mirrored shocks."""
    economy, chosen = Economy(data, horizon), np.tile(spread_over(posterior), 2)
    values = {name: each[chosen, 0] for name, each in posterior.pooled_values().items()}
    equations = tuple(as_fitted(economy, values))
    history = observed(data) | posterior.pooled_paths()
    history = {name: history[name] for name in (str(each.determines) for each in equations)}
    unknown = horizon + ragged_quarters(data[data.columns.intersection(list(history))])
    kept = unknown - horizon + max(closed.longest_lag(equations), PAST)
    known = {}
    for name, path in history.items():
        recent = path[-kept:] if path.ndim == 1 else path[chosen, -kept:]
        future = np.full((*recent.shape[:-1], horizon), np.nan)
        known[name] = np.concatenate([recent, future], axis=-1)
    # Equations that feed no forecast draw last, so that dropping one changes no other's shocks.
    feeding = {x.determines for x in closed.behind(equations, history.keys() & set(_REPORTED))}
    in_turn = sorted(equations, key=lambda each: each.determines not in feeding)
    noise = closed.draw_shocks(in_turn, values, unknown, np.random.default_rng(seed))
    return Projection(economy, equations, values, known, unknown, noise)
