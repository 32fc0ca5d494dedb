"""Rank R-hat and bulk and tail ESS (Vehtari and others, 2021) for many variables at once.

The figures equal ArviZ's, which the tests hold. ArviZ ranks each variable three times in Python,
and on the NAIRU model's 900 variables that takes several times as long as sampling them.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from macro_assets.common.compiling import njit
from macro_assets.inference.linear import Array


@dataclass(frozen=True)
class Diagnostics:
    """Each holds one value a variable, which is NaN for a constant or one with a missing draw."""

    r_hat: Array
    ess_bulk: Array
    ess_tail: Array


def diagnose(draws: Array) -> Diagnostics:
    """Diagnose draws shaped [chain, draw, variable]."""
    chains, length, count = draws.shape
    half = length // 2
    split = np.concatenate([draws[:, :half], draws[:, length - half :]])
    by_variable = np.ascontiguousarray(split.reshape(-1, count).T, dtype=np.float64)
    size = by_variable.shape[1]
    # Tied draws share their average rank, so ranks come in halves.
    scores = ndtri((np.arange(2, 2 * size + 1) / 2 - 3 / 8) / (size + 1 / 4))
    results = _diagnose(by_variable, np.argsort(by_variable), scores, 2 * chains)
    if chains < 2:
        results[0] = np.nan
    return Diagnostics(*results)


@njit(cache=True, nogil=True, error_model="numpy")
def _diagnose(draws: Array, orders: NDArray[np.intp], scores: Array, chains: int) -> Array:
    results = np.full((3, len(draws)), np.nan)
    for variable in range(len(draws)):
        values, order = draws[variable], orders[variable]
        ranked = values[order]
        if not (np.isfinite(ranked[0]) and np.isfinite(ranked[-1]) and ranked[0] < ranked[-1]):
            continue
        distance = np.abs(values - _quantile(ranked, 0.5))
        bulk = _normal_scores(values, order, scores).reshape(chains, -1)
        folded = _normal_scores(distance, _fold(distance, order), scores).reshape(chains, -1)
        low = ((values <= _quantile(ranked, 0.05)) * 1.0).reshape(chains, -1)
        high = ((values <= _quantile(ranked, 0.95)) * 1.0).reshape(chains, -1)
        results[0, variable] = np.maximum(_r_hat(bulk), _r_hat(folded))
        results[1, variable] = _ess(bulk)
        results[2, variable] = np.minimum(_ess(low), _ess(high))
    return results


@njit(cache=True)
def _quantile(ranked: Array, share: float) -> float:
    place = share * (len(ranked) - 1)
    below = int(place)
    return ranked[below] + (place - below) * (ranked[below + 1] - ranked[below])


@njit(cache=True)
def _fold(distance: Array, order: NDArray[np.intp]) -> NDArray[np.intp]:
    """Order by distance from the median, by merging the two ends of the sorted draws."""
    folded = np.empty_like(order)
    left, right = 0, len(order) - 1
    for place in range(len(order) - 1, -1, -1):
        if distance[order[left]] > distance[order[right]]:
            folded[place] = order[left]
            left += 1
        else:
            folded[place] = order[right]
            right -= 1
    return folded


@njit(cache=True)
def _normal_scores(values: Array, order: NDArray[np.intp], scores: Array) -> Array:
    result = np.empty(len(values))
    first = 0
    while first < len(values):
        last = first
        while last + 1 < len(values) and values[order[last + 1]] == values[order[first]]:
            last += 1
        for place in range(first, last + 1):
            result[order[place]] = scores[first + last]
        first = last + 1
    return result


@njit(cache=True)
def _centre(chains: Array) -> tuple[Array, float]:
    """Return each chain less its mean, and the variance of those means."""
    count, length = chains.shape
    means, centred = np.empty(count), np.empty_like(chains)
    for chain in range(count):
        means[chain] = chains[chain].sum() / length
        for draw in range(length):
            centred[chain, draw] = chains[chain, draw] - means[chain]
    return centred, means.var() * count / (count - 1)


@njit(cache=True)
def _autocovariance(centred: Array, lag: int) -> float:
    total = 0.0
    for chain in range(len(centred)):
        early, late = centred[chain], centred[chain, lag:]
        for draw in range(len(late)):
            total += early[draw] * late[draw]
    return total / centred.size


@njit(cache=True, error_model="numpy")
def _r_hat(chains: Array) -> float:
    length = chains.shape[1]
    centred, between = _centre(chains)
    variance = _autocovariance(centred, 0)
    return np.sqrt((variance + between) / (variance * length / (length - 1)))


@njit(cache=True, error_model="numpy")
def _ess(chains: Array) -> float:
    """Estimate ESS by Geyer's initial monotone sequence of paired autocorrelations."""
    length = chains.shape[1]
    centred, between = _centre(chains)
    variance = _autocovariance(centred, 0)
    within, pooled = variance * length / (length - 1), variance + between
    if not pooled > 0:
        return np.nan
    even, odd = 1.0, 1 - (within - _autocovariance(centred, 1)) / pooled
    total, smallest, lag = 0.0, np.inf, 1
    while lag < length - 3 and even + odd > 0:
        smallest = min(smallest, even + odd)
        total += smallest
        even = 1 - (within - _autocovariance(centred, lag + 1)) / pooled
        odd = 1 - (within - _autocovariance(centred, lag + 2)) / pooled
        lag += 2
    last = even if even > 0 or even + odd >= 0 else 0.0
    return chains.size / max(2 * total - 1 + last, 1 / np.log10(chains.size))
