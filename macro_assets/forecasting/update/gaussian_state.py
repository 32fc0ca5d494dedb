"""What a model expects of every variable and quarter, and how one reading changes that.

For a reading y = h'x of quantities x with mean m and covariance P, the Kalman update is

    m ← m + P h (y − h'm) / h'P h        P ← P − P h h'P / h'P h

P is held as a square root, so that it stays a covariance however many readings are exact.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from macro_assets.forecasting.forecast import Forecast
from macro_assets.inference.linear import Array

Key = tuple[str, int]
"""A variable, and its quarter counted from the fit's last."""
PAST = 5
"""The quarters up to the origin that are carried, for year-ended rates from the origin on."""
_ALREADY_KNOWN = 1e-10
_YEAR_ENDED = {
    "inflation": "inflation",
    "headline_inflation": "headline",
    "wage_growth": "wage_growth",
    "gdp_growth": "log_gdp",
}
"""The path behind each year-ended variable."""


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
    policy_response: Mapping[str, Array] = field(default_factory=dict)
    """Each path's response, from that quarter on, to a point on the cash rate by decision."""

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
        """Add errors of measurement, which have mean zero and are independent of the rest."""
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

    def decided(self, weights: Mapping[Key, float], value: float) -> Self:
        """Have policy meet a value, in the last quarter that is weighted.

        This is the update above with the response to a policy shock in place of the gain, so it
        moves what the cash rate causes and reveals nothing else.
        """
        start = max(quarter for _, quarter in weights)
        gain = self.vector(
            {
                (name, start + delay): size
                for name, response in self.policy_response.items()
                for delay, size in enumerate(response)
                if (name, start + delay) in self.places
            }
        )
        mean = self.mean + gain * (value - self.expected(weights))
        return replace(
            self, mean=mean, root=self.root - np.outer(self.root @ self.vector(weights), gain)
        )

    def moved(self, changes: Mapping[Key, float]) -> Self:
        return replace(self, mean=self.mean + self.vector(changes))

    def centred(self, paths: Mapping[str, Array]) -> Self:
        """Move the mean onto these paths, which run over PAST and the quarters ahead."""
        return self.moved(
            {
                (name, quarter): value - self.expected({(name, quarter): 1.0})
                for name, path in paths.items()
                for quarter, value in enumerate(path, start=1 - PAST)
            }
        )

    def paths(self, rows: Array) -> dict[str, Array]:
        """Split rows that are shaped like the mean into [row, quarter] by variable."""
        names = np.array([name for name, _ in self.keys])
        return {str(name): rows[:, names == name] for name in dict.fromkeys(names)}


@dataclass(frozen=True)
class Shock:
    responses: Mapping[str, Array]
    """To one standard deviation in the first quarter ahead, as [draw, quarter ahead]."""
    widening: Array
    """Its size in each quarter ahead, relative to that."""


def from_draws(
    calm: Mapping[str, Array], shocks: Iterable[Shock], unseen: Iterable[Mapping[str, Array]] = ()
) -> GaussianState:
    """Summarise `calm`, each draw's path over PAST and the quarters ahead, with no more shocks.

    The covariance is that of these paths plus the mean of what the shocks add. The second part
    comes from impulse responses, so chance among simulated shocks cannot pass for news.
    `unseen` holds the whole response to each past shock that a late series has yet to reveal.
    """
    count, length = next(iter(calm.values())).shape
    ahead, size = length - PAST, len(calm)
    stacked = np.hstack(list(calm.values()))
    covariance = np.cov(stacked, rowvar=False)
    for each in unseen:
        responses = np.hstack([each[name] for name in calm])
        covariance += responses.T @ responses / count
    covariance = covariance.reshape(size, length, size, length)
    for shock in shocks:
        responses = np.hstack([shock.responses[name] for name in calm])
        products = (responses.T @ responses / count).reshape(size, ahead, size, ahead)
        for delay, wider in enumerate(shock.widening):
            start, left = PAST + delay, ahead - delay
            covariance[:, start:, :, start:] += wider**2 * products[:, :left, :, :left]
    keys = tuple((name, quarter) for name in calm for quarter in range(1 - PAST, ahead + 1))
    return GaussianState(keys, stacked.mean(axis=0), square_root(covariance.reshape(len(keys), -1)))


def median_paths(data: pd.DataFrame, forecast: Forecast) -> dict[str, Array]:
    """Return the quarterly paths that give the published medians, for news to start from."""
    paths, past = {}, data.iloc[-PAST:]
    for name in forecast.draws.keys() & {"unemployment", "cash_rate"}:
        paths[name] = np.concatenate([past[name], forecast.median(name)])
    for variable in forecast.draws.keys() & _YEAR_ENDED.keys():
        name = _YEAR_ENDED[variable]
        now = np.median(forecast.nowcast.get(variable, np.nan))
        yearly = 100 * np.log1p(np.append(now, forecast.median(variable)) / 100)
        path = np.append(past[name], np.full(len(yearly) - 1, np.nan))
        path = 100 * np.log1p(path / 100) if name == "inflation" else path
        for at, rate in enumerate(yearly, start=PAST - 1):
            if np.isnan(path[at]):
                is_level = name == "log_gdp"
                path[at] = path[at - 4] + rate if is_level else 4 * rate - path[at - 3 : at].sum()
        if not np.isnan(path).any():  # a series that is quarters late keeps its mean
            paths[name] = 100 * np.expm1(path / 100) if name == "inflation" else path
    return paths
