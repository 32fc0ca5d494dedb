"""Quarterly quantities that are linear in a model's unobserved states.

Equations are written with ordinary arithmetic on these and on NumPy arrays, such as
`(unemployment - nairu) / unemployment`. Because the result stays linear, a sampler can read the
states' precision matrix from it. A quarter with a NaN drops out of whatever equation uses it.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


class Lagged(NamedTuple):
    state: str
    lag: int


@dataclass(frozen=True, eq=False)
class Linear:
    """Its value is offset(t) + the sum over states and lags of weight(t) × state(t − lag)."""

    offset: Array
    weights: Mapping[Lagged, Array] = field(default_factory=dict)

    __array_ufunc__ = None  # makes `array - linear` defer to the methods below

    def __add__(self, other: "Linear | Array | float") -> "Linear":
        if not isinstance(other, Linear):
            return Linear(self.offset + other, self.weights)
        weights = {
            key: self.weights.get(key, 0.0) + other.weights.get(key, np.zeros_like(self.offset))
            for key in {**self.weights, **other.weights}
        }
        return Linear(self.offset + other.offset, weights)

    def __mul__(self, factor: Array | float) -> "Linear":
        weights = {key: weight * factor for key, weight in self.weights.items()}
        return Linear(self.offset * factor, weights)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> "Linear":
        return self * -1.0

    def __sub__(self, other: "Linear | Array | float") -> "Linear":
        return self + -other

    def __rsub__(self, other: Array | float) -> "Linear":
        return -self + other

    def __truediv__(self, divisor: Array | float) -> "Linear":
        return self * (1.0 / divisor)

    def lag(self, quarters: int = 1) -> "Linear":
        """Return the value `quarters` earlier, which is missing at the start of the sample."""

        def shifted(values: Array, fill: float) -> Array:
            return np.concatenate([np.full(quarters, fill), values])[: len(values)]

        weights = {
            Lagged(key.state, key.lag + quarters): shifted(weight, 0.0)
            for key, weight in self.weights.items()
        }
        return Linear(shifted(self.offset, np.nan), weights)

    def change(self, quarters: int = 1) -> "Linear":
        return self - self.lag(quarters)

    def where(self, keep: NDArray[np.bool_], otherwise: float = np.nan) -> "Linear":
        weights = {key: np.where(keep, weight, 0.0) for key, weight in self.weights.items()}
        return Linear(np.where(keep, self.offset, otherwise), weights)

    def mean_of_lags(self, first: int, last: int) -> "Linear":
        """Return the average from `first` to `last` quarters earlier, both included."""
        total = sum((self.lag(each) for each in range(first + 1, last + 1)), self.lag(first))
        return total / (last - first + 1)

    def or_zero(self) -> "Linear":
        """Put zero in the first quarters, which its lags leave missing, so that they are kept."""
        return self.where(self.known, 0.0)

    def given(self, observed: Mapping[str, Array]) -> "Linear":
        """Return the same quantity with data in place of some of its states."""
        offset, weights = self.offset, {}
        for key, weight in self.weights.items():
            if key.state in observed:
                values = Linear(observed[key.state]).lag(key.lag).offset
                offset = offset + np.where(weight == 0, 0.0, weight * values)
            else:
                weights[key] = weight
        return Linear(offset, weights)

    @property
    def known(self) -> NDArray[np.bool_]:
        return np.isfinite(self.offset)

    def evaluate(self, states: Mapping[str, Any], rows: NDArray[np.intp] | None = None) -> Any:
        """Evaluate the chosen rows, given state paths (arrays or tensors, quarters last)."""
        rows = np.arange(len(self.offset)) if rows is None else rows
        total = self.offset[rows]
        for key, weight in self.weights.items():
            total = total + weight[rows] * states[key.state][..., _index(rows - key.lag)]
        return total


def _index(places: NDArray[np.intp]) -> slice | NDArray[np.intp]:
    """Return a slice where one serves, since its gradient is much cheaper than a gather's."""
    if len(places) and places[0] >= 0 and places[-1] - places[0] == len(places) - 1:
        return slice(int(places[0]), int(places[-1]) + 1)
    return np.maximum(places, 0)


def state(name: str, quarters: int) -> Linear:
    return Linear(np.zeros(quarters), {Lagged(name, 0): np.ones(quarters)})


def as_linear(values: Linear | Array) -> Linear:
    return values if isinstance(values, Linear) else Linear(np.asarray(values, dtype=float))
