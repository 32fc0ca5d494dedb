"""What a model expects of every variable and quarter, and how one reading changes that.

For a reading y = h'x of quantities x with mean m and covariance P, the Kalman update is

    m ← m + P h (y − h'm) / h'P h        P ← P − P h h'P / h'P h

P is held as a square root, so that it stays a covariance however many readings are exact.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from macro_assets.inference.linear import Array

Key = tuple[str, int]
"""A variable, and its quarter counted from the vintage."""
PAST = 4
"""Quarters up to the vintage that are carried, for year-ended rates."""
_ALREADY_KNOWN = 1e-10


def square_root(covariance: Array) -> Array:
    sizes, directions = np.linalg.eigh(covariance)
    kept = sizes > 1e-13 * sizes.max()
    return (directions[:, kept] * np.sqrt(sizes[kept])).T


@dataclass(frozen=True)
class GaussianState:
    keys: tuple[Key, ...]
    mean: Array
    root: Array
    """The covariance is root' root."""

    @cached_property
    def places(self) -> dict[Key, int]:
        return {key: place for place, key in enumerate(self.keys)}

    def covers(self, keys: Iterable[Key]) -> bool:
        return all(key in self.places for key in keys)

    def vector(self, weights: Mapping[Key, float]) -> Array:
        vector = np.zeros(len(self.keys))
        vector[[self.places[key] for key in weights]] = list(weights.values())
        return vector

    def expected(self, weights: Mapping[Key, float]) -> float:
        return float(self.vector(weights) @ self.mean)

    def with_errors(self, keys: Sequence[Key], covariance: Array) -> Self:
        """Adds errors of measurement, which have mean zero and are independent of the rest."""
        ours = np.pad(self.root, ((0, 0), (0, len(keys))))
        theirs = np.pad(square_root(covariance), ((0, 0), (len(self.keys), 0)))
        return replace(
            self,
            keys=(*self.keys, *keys),
            mean=np.concatenate([self.mean, np.zeros(len(keys))]),
            root=np.vstack([ours, theirs]),
        )

    def given(self, weights: Mapping[Key, float], value: float) -> Self:
        loading = self.root @ self.vector(weights)
        variance = loading @ loading
        if variance < _ALREADY_KNOWN:
            return self
        gain = loading @ self.root / variance
        mean = self.mean + gain * (value - self.expected(weights))
        return replace(self, mean=mean, root=self.root - np.outer(loading, gain))

    def moved(self, changes: Mapping[Key, float]) -> Self:
        return replace(self, mean=self.mean + self.vector(changes))

    def paths(self, rows: Array, variables: Iterable[str]) -> dict[str, Array]:
        """Rows shaped like the mean, as [row, quarter] by variable."""
        names = np.array([name for name, _ in self.keys])
        return {name: rows[:, names == name] for name in variables if name in names}


@dataclass(frozen=True)
class Shock:
    responses: Mapping[str, Array]
    """To one standard deviation in the first quarter ahead, as [draw, quarter ahead]."""
    widening: Array
    """Its size in each quarter ahead, relative to that."""


def from_draws(calm: Mapping[str, Array], shocks: Iterable[Shock]) -> GaussianState:
    """`calm` is each posterior draw's path with no more shocks, over PAST and the quarters ahead.

    The covariance is that of these paths plus the mean of what the shocks add. The second part
    comes from impulse responses, so chance among simulated shocks cannot pass for news.
    """
    count, length = next(iter(calm.values())).shape
    ahead, size = length - PAST, len(calm)
    stacked = np.hstack(list(calm.values()))
    covariance = np.cov(stacked, rowvar=False).reshape(size, length, size, length)
    for shock in shocks:
        responses = np.hstack([shock.responses[name] for name in calm])
        products = (responses.T @ responses / count).reshape(size, ahead, size, ahead)
        for delay, wider in enumerate(shock.widening):
            start, left = PAST + delay, ahead - delay
            covariance[:, start:, :, start:] += wider**2 * products[:, :left, :, :left]
    keys = tuple((name, quarter) for name in calm for quarter in range(1 - PAST, ahead + 1))
    return GaussianState(keys, stacked.mean(axis=0), square_root(covariance.reshape(len(keys), -1)))
