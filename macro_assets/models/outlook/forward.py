"""A fit's equations and draws, set up to be solved forward."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from macro_assets.forecasting.accounts import PARTS
from macro_assets.forecasting.forecast import PAST
from macro_assets.forecasting.inputs import ragged_quarters
from macro_assets.inference import closed
from macro_assets.inference.equations import Equation
from macro_assets.inference.linear import Array
from macro_assets.inference.posterior import Posterior
from macro_assets.models.outlook.economy import Economy
from macro_assets.models.outlook.model import as_fitted, observed

Impulse = tuple[str, int]
"""A path whose noise is hit, and the quarter, counted back from the end of the horizon."""
_FEW_DRAWS = 400


@dataclass(frozen=True)
class System:
    economy: Economy
    equations: tuple[Equation, ...]
    values: closed.Values
    known: closed.Paths
    """The last few years and the horizon, with NaN for all that is to be simulated."""
    unknown: int
    """The quarters in which something is: the horizon, and any that a late series lacks."""

    @property
    def origin(self) -> pd.Period:
        return self.economy.data.index[-1]

    @property
    def horizon(self) -> int:
        return self.economy.ahead

    def run(self, noise: closed.Paths) -> dict[str, Array]:
        return closed.simulate(self.equations, self.values, self.known, self.unknown, noise)

    def causal(self) -> Self:
        return replace(self, equations=tuple(map(closed.causal, self.equations)))

    def thinned(self) -> Self:
        """Keep enough draws for averages over the parameters."""
        every = max(len(next(iter(self.values.values()))) // _FEW_DRAWS, 1)
        known = {name: x[::every] if x.ndim > 1 else x for name, x in self.known.items()}
        return replace(self, values={k: x[::every] for k, x in self.values.items()}, known=known)

    def equation(self, path: str) -> Equation:
        return next(each for each in self.equations if each.determines == path)

    def widening(self, path: str) -> Array:
        return np.broadcast_to(self.equation(path).widening, len(self.economy.periods))

    def sd(self, path: str) -> Array:
        noise = self.equation(path).noise
        return self.values[noise.scale.name] * noise.sd

    def unseen(self) -> list[Impulse]:
        """List the past shocks that late series have yet to reveal."""
        past = range(-self.unknown, -self.horizon)
        return [(k, at) for k, x in self.known.items() for at in past if np.isnan(x[..., at]).any()]

    def responses(self, impulses: Sequence[Impulse]) -> dict[str, Array]:
        """Return the effects of a point of noise, as [impulse, draw, quarter from PAST on]."""
        noise = {name: np.zeros((1 + len(impulses), 1, self.unknown)) for name, _ in impulses}
        for row, (name, place) in enumerate(impulses, start=1):
            noise[name][row, :, place] = 1.0
        paths, shown = self.run(noise), slice(-PAST - self.horizon, None)
        return {k: (x := paths.pop(k))[1:, :, shown] - x[0, :, shown] for k in self.known}

    def gdp_before_its_parts(self) -> list[int]:
        """List the quarters whose GDP is known while a part of it is not, as when it is typed."""
        unseen = self.unseen()
        lacking = {at for name, at in unseen if name in (*PARTS, "inventories")}
        return sorted(at for at in lacking if ("log_gdp", at) not in unseen)

    def without_gdp(self, places: Sequence[int]) -> Self:
        gdp = self.known["log_gdp"].copy()
        gdp[list(places)] = np.nan
        return replace(self, known={**self.known, "log_gdp": gdp})


def system(
    data: pd.DataFrame, posterior: Posterior, chosen: NDArray[np.intp], horizon: int
) -> System:
    economy = Economy(data, horizon)
    values = {name: each[chosen, 0] for name, each in posterior.pooled_values().items()}
    equations = tuple(as_fitted(economy, values))
    history = observed(data) | posterior.pooled_paths()
    history = {name: history[name] for name in (str(each.determines) for each in equations)}
    ragged = ragged_quarters(data[data.columns.intersection(list(history))])
    kept, known = ragged + max(closed.longest_lag(equations), PAST), {}
    for name, path in history.items():
        recent = path[-kept:] if path.ndim == 1 else path[chosen, -kept:]
        future = np.full((*recent.shape[:-1], horizon), np.nan)
        known[name] = np.concatenate([recent, future], axis=-1)
    return System(economy, equations, values, known, ragged + horizon)
