"""A forecast as draws, in the measures that the RBA reports."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Protocol, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from macro_assets.forecasting.variables import (
    REPORTED,
    VARIABLES,
    can_measure,
    from_paths,
    measured,
)
from macro_assets.inference.linear import Array
from macro_assets.inference.posterior import Posterior

HORIZON = 12
PAST = 5
"""The quarters up to the origin that paths carry, for year-ended rates from the origin on."""
LOWEST_CASH_RATE = 0.1
NO_SPREAD = 1e-5
"""A figure with a smaller standard deviation than this is known."""
_POSTERIOR_DRAWS = 2000


class LazyDraws(Mapping[str, Array]):
    """Each variable is worked out when it is first read, since most readers want only a few."""

    def __init__(self, names: Iterable[str], derive: Callable[[str], Array]) -> None:
        self._names, self._derive = tuple(names), cache(derive)

    def __getitem__(self, name: str) -> Array:
        if name not in self._names:
            raise KeyError(name)
        return self._derive(name)

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)


@dataclass(frozen=True)
class Forecast:
    origin: pd.Period
    draws: Mapping[str, Array]
    """Each variable as [draw, quarter], from the quarter after the origin."""
    stance: Array | None = None
    """The cash rate less its neutral level, for a model that has one."""
    nowcast: Mapping[str, Array] = field(default_factory=dict)
    """Each variable as [draw, 1] in the origin's own quarter, whose GDP may not be out."""
    paths: Mapping[str, Array] = field(default_factory=dict)
    """The quarterly paths that all the rest follow from, over PAST and the quarters ahead."""

    @classmethod
    def from_paths(cls, origin: pd.Period, paths: Mapping[str, Array], horizon: int) -> Self:
        """Derive each variable from quarterly paths, which start over a year before the origin."""
        paths = {name: each[:, -PAST - horizon :] for name, each in paths.items()}
        names, stance = [x for x in (*VARIABLES, "output_gap") if can_measure(x, paths)], None
        whole = LazyDraws(names, lambda name: measured(name, paths))
        ahead = LazyDraws(names, lambda name: whole[name][:, -horizon:])
        now = LazyDraws(filter(VARIABLES.get, names), lambda name: whole[name][:, [-horizon - 1]])
        if paths.keys() >= {"neutral_rate", "expectations"}:
            stance = (paths["cash_rate"] - paths["neutral_rate"] - paths["expectations"])[:, PAST:]
        return cls(origin, ahead, stance, now, paths)

    def on_paths(self, paths: Mapping[str, Array]) -> Self:
        """Derive it afresh, with these paths in place of its own."""
        return self.from_paths(self.origin, {**self.paths, **paths}, len(self.periods))

    def from_origin(self) -> dict[str, Array]:
        """Return each variable and estimate as [draw, quarter], from the origin's own quarter."""
        return from_paths(self.paths, 1 + len(self.periods), REPORTED)

    @property
    def periods(self) -> pd.PeriodIndex:
        return pd.period_range(self.origin + 1, periods=self.draws["inflation"].shape[1])

    def median(self, variable: str) -> Array:
        return np.median(self.draws[variable], axis=0)


Shocks = Mapping[str, float] | None
"""Lasting changes, in per cent, by name."""
PRODUCTIVITY = "productivity"
"""This shock is in points of growth a year. Demand follows it, so it moves nothing but GDP."""


class Forecaster(Protocol):
    def __call__(
        self, cash_rate: Array | None = None, shocks: Shocks = None, shock_delay: int = 0
    ) -> Forecast:
        """Forecast on this cash rate path, which the model sets wherever it is NaN or not given.

        The path may have a row for each draw. The shocks come `shock_delay` quarters after the
        forecast's first.
        """


def spread_over(posterior: Posterior) -> NDArray[np.intp]:
    """Return the places of the draws that a forecast uses, evenly spaced."""
    available = int(np.prod(posterior.shape))
    return np.linspace(0, available - 1, min(available, _POSTERIOR_DRAWS)).astype(np.intp)
