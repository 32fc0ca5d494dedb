"""What a model expects of every variable and quarter, and how one reading changes that.

For a reading y = h'x of quantities x with mean m and covariance P, the Kalman update is

    m ← m + P h (y − h'm) / h'P h        P ← P − P h h'P / h'P h

With g the gain P h / h'P h, the same update takes a draw of x to one that is given the reading:

    x ← x + g (y − h'x)

P is held as a square root, so that it stays a covariance however many readings are exact.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from macro_assets.forecasting.forecast import NO_SPREAD, PAST, Forecast
from macro_assets.forecasting.inputs import is_level
from macro_assets.forecasting.variables import ESTIMATED_PATHS, VARIABLES
from macro_assets.inference.linear import Array

Key = tuple[str, int]
"""A variable, and its quarter counted from the fit's last."""
_ANNUAL_RATES = {
    "inflation": "inflation",
    "headline_inflation": "headline",
    "wage_growth": "wage_growth",
}
_YEAR_ENDED = _ANNUAL_RATES | {
    name: each.paths[0] for name, each in VARIABLES.items() if each.is_growth_of_level
}
"""The path behind each year-ended variable: a level in logs, or else an annual rate."""
_REPORTED = {*ESTIMATED_PATHS.values(), *(x for each in VARIABLES.values() for x in each.paths)}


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
    transfer: Array | None = None
    """Once it is `tracking`, this takes a draw's deviation from the mean through each update.

    It has a row for each quantity that there then was, and one for each error's unit shock.
    """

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

    def sd(self, weights: Mapping[Key, float]) -> float:
        return float(np.linalg.norm(self.root @ self.vector(weights)))

    def tracking(self) -> Self:
        return replace(self, transfer=np.eye(len(self.keys)))

    def with_errors(self, keys: Sequence[Key], covariance: Array) -> Self:
        """Add errors of measurement, which have mean zero and are independent of the rest."""
        theirs = np.pad(square_root(covariance), ((0, 0), (len(self.keys), 0)))

        def widened(rows: Array) -> Array:
            return np.vstack([np.pad(rows, ((0, 0), (0, len(keys)))), theirs])

        mean = np.concatenate([self.mean, np.zeros(len(keys))])
        return replace(self.mapped(widened), keys=(*self.keys, *keys), mean=mean)

    def mapped(self, change: Callable[[Array], Array]) -> Self:
        """Change deviations from the mean, which are given as rows."""
        transfer = None if self.transfer is None else change(self.transfer)
        return replace(self, root=change(self.root), transfer=transfer)

    def _updated(self, weights: Mapping[Key, float], value: float, gain: Array) -> Self:
        """Add the gain times the value less each draw's own reading of it."""
        reading = self.vector(weights)
        narrowed = self.mapped(lambda rows: rows - np.outer(rows @ reading, gain))
        return replace(narrowed, mean=self.mean + gain * (value - reading @ self.mean))

    def given(self, weights: Mapping[Key, float], value: float) -> Self:
        loading = self.root @ self.vector(weights)
        variance = loading @ loading
        if variance < NO_SPREAD**2:
            return self
        return self._updated(weights, value, loading @ self.root / variance)

    def decided(self, weights: Mapping[Key, float], value: float) -> Self:
        """Have policy meet a value, in the last quarter that is weighted.

        The gain is the response to a policy shock, so it moves what the cash rate causes and
        reveals nothing else.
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
        return self._updated(weights, value, gain)

    def moved(self, changes: Mapping[Key, float]) -> Self:
        return replace(self, mean=self.mean + self.vector(changes))

    def centred(self, paths: Mapping[str, Array]) -> Self:
        """Move the mean onto these paths, which run over PAST and the quarters ahead."""
        return self.moved(
            {
                (name, quarter): value - self.expected({(name, quarter): 1.0})
                for name, path in paths.items()
                for quarter, value in enumerate(path, start=1 - PAST)
                if (name, quarter) in self.places
            }
        )

    def paths(self, rows: Array) -> dict[str, Array]:
        """Split rows that are shaped like the mean into [row, quarter] by path, without errors."""
        names = np.array([name for name, _ in self.keys])
        return {name: rows[:, names == name] for name, quarter in self.keys if quarter == 1 - PAST}

    def rows(self, paths: Mapping[str, Array]) -> Array:
        """Join paths into rows that are shaped like the mean. The state must have no errors."""
        return np.hstack([paths[name] for name, quarter in self.keys if quarter == 1 - PAST])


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
    length = next(iter(calm.values())).shape[1]
    ahead, size = length - PAST, len(calm)
    stacked = np.hstack(list(calm.values()))
    covariance = np.cov(stacked, rowvar=False)
    for each in unseen:
        responses = np.hstack([each[name] for name in calm])
        covariance += responses.T @ responses / len(responses)
    covariance = covariance.reshape(size, length, size, length)
    for shock in shocks:
        responses = np.hstack([shock.responses[name] for name in calm])
        products = (responses.T @ responses / len(responses)).reshape(size, ahead, size, ahead)
        for delay, wider in enumerate(shock.widening):
            start, left = PAST + delay, ahead - delay
            covariance[:, start:, :, start:] += wider**2 * products[:, :left, :, :left]
    keys = tuple((name, quarter) for name in calm for quarter in range(1 - PAST, ahead + 1))
    return GaussianState(keys, stacked.mean(axis=0), square_root(covariance.reshape(len(keys), -1)))


def median_paths(data: pd.DataFrame, forecast: Forecast) -> dict[str, Array]:
    """Return the quarterly paths that give its medians of levels and of year-ended rates."""
    paths = {k: np.median(x, axis=0) for k, x in forecast.paths.items() if k in _REPORTED}
    past = data.iloc[-PAST:]
    for name in forecast.draws.keys() & {"unemployment", "cash_rate"} - paths.keys():
        paths[name] = np.concatenate([past[name], forecast.median(name)])
    for variable in forecast.draws.keys() & _YEAR_ENDED.keys():
        name = _YEAR_ENDED[variable]
        now = np.median(forecast.nowcast.get(variable, np.nan))
        yearly = 100 * np.log1p(np.append(now, forecast.median(variable)) / 100)
        path = paths.pop(name) if name in paths else np.append(past[name], yearly[1:])
        path = 100 * np.log1p(path / 100) if name == "inflation" else path
        for at, rate in enumerate(yearly, start=PAST - 1):
            if not np.isnan(rate):
                rest = path[at - 3 : at].sum()
                path[at] = path[at - 4] + rate if is_level(name) else 4 * rate - rest
        if not np.isnan(path).any():  # without paths, a series that is quarters late keeps its mean
            paths[name] = 100 * np.expm1(path / 100) if name == "inflation" else path
    return paths


def centred_on(centre: Mapping[str, Array], data: pd.DataFrame, forecast: Forecast) -> Forecast:
    """Shift whole paths so that their `median_paths` are these, and not merely near them."""
    own = median_paths(data, forecast)
    names = own.keys() & centre.keys()
    return forecast.on_paths({x: forecast.paths[x] + (centre[x] - own[x]) for x in names})
