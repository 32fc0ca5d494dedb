"""The Kalman filter and smoother, for a batch of draws at once.

    z(t) = transition z(t−1) + impact e(t),       z(1) from its unconditional distribution
    y(t) = mean + the first elements of z(t) + noise_sd × independent noise

A quarter's observations enter one at a time, so one that is missing (NaN) is simply skipped.
"""

import math
from typing import NamedTuple

import numpy as np

from macro_assets.common.compiling import njit

SETTLED = 1e-13
"""Once the covariance changes by less than this, it is held until an observation is missing."""


class StateSpace(NamedTuple):
    """Each array is indexed first by draw."""

    transition: np.ndarray
    impact: np.ndarray
    covariance: np.ndarray
    mean: np.ndarray
    noise_sd: np.ndarray


@njit(cache=True, nogil=True, error_model="numpy")
def _gains(
    model: StateSpace, draw: int, data: np.ndarray, gains: np.ndarray, variances: np.ndarray
) -> None:
    """Fill gains[t, i] and variances[t, i], which depend only on what is missing."""
    transition, impact = model.transition[draw], model.impact[draw]
    size, observed = len(transition), data.shape[1]
    spread, half = model.covariance[draw].copy(), np.empty((size, size))
    before, settled = spread.copy(), False
    for t in range(len(data)):
        complete = True
        for i in range(observed):
            complete = complete and not math.isnan(data[t, i])
        if settled and complete:
            for i in range(observed):
                variances[t, i] = variances[t - 1, i]
                for j in range(size):
                    gains[t, i, j] = gains[t - 1, i, j]
            continue
        for i in range(observed):
            if math.isnan(data[t, i]):
                continue
            variance = variances[t, i] = spread[i, i] + model.noise_sd[draw, i] ** 2
            for j in range(size):
                gains[t, i, j] = spread[j, i] / variance
            for j in range(size):
                for k in range(size):
                    spread[j, k] -= gains[t, i, j] * gains[t, i, k] * variance
        for j in range(size):
            for k in range(size):
                half[j, k] = 0.0
                for m in range(size):
                    half[j, k] += transition[j, m] * spread[m, k]
        settled = complete
        for j in range(size):
            for k in range(j + 1):
                value = 0.0
                for m in range(size):
                    value += half[j, m] * transition[k, m]
                for m in range(impact.shape[1]):
                    value += impact[j, m] * impact[k, m]
                settled = settled and abs(value - before[j, k]) < SETTLED * (1 + abs(value))
                spread[j, k] = spread[k, j] = before[j, k] = value


@njit(cache=True, nogil=True)
def _predict(
    model: StateSpace,
    draw: int,
    data: np.ndarray,
    gains: np.ndarray,
    predicted: np.ndarray,
    surprises: np.ndarray,
) -> None:
    """Fill predicted[t] = E z(t) given data to t−1, and each observation's surprise."""
    transition = model.transition[draw]
    size = len(transition)
    state = np.zeros(size)
    for t in range(len(data)):
        for j in range(size):
            value = 0.0
            for k in range(size):
                value += transition[j, k] * state[k]
            predicted[t, j] = value
        for j in range(size):
            state[j] = predicted[t, j]
        for i in range(data.shape[1]):
            surprise = surprises[t, i] = data[t, i] - model.mean[draw, i] - state[i]
            if not math.isnan(data[t, i]):
                for j in range(size):
                    state[j] += gains[t, i, j] * surprise


@njit(cache=True, nogil=True, error_model="numpy")
def log_likelihoods(model: StateSpace, data: np.ndarray) -> np.ndarray:
    """Return the log density of data[quarter, series] for each draw, or −∞ with no solution."""
    (quarters, observed), size = data.shape, model.transition.shape[1]
    gains, predicted = np.empty((quarters, observed, size)), np.empty((quarters, size))
    variances, surprises = np.empty(data.shape), np.empty(data.shape)
    result = np.full(len(model.transition), -np.inf)
    for draw in range(len(result)):
        if math.isnan(model.transition[draw, 0, 0]):
            continue
        _gains(model, draw, data, gains, variances)
        _predict(model, draw, data, gains, predicted, surprises)
        total = 0.0
        for t in range(quarters):
            for i in range(observed):
                if not math.isnan(data[t, i]):
                    variance = variances[t, i]
                    total -= (
                        math.log(2 * math.pi * variance) + surprises[t, i] ** 2 / variance
                    ) / 2
        if math.isfinite(total):
            result[draw] = total
    return result


def one_step_errors(model: StateSpace, data: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return each observation's surprise and its variance, as [draw, quarter, series]."""
    draws, size, _ = model.transition.shape
    gains, predicted = np.empty((*data.shape, size)), np.empty((len(data), size))
    surprises, variances = np.full((2, draws, *data.shape), np.nan)
    for draw in range(draws):
        _gains(model, draw, data, gains, variances[draw])
        _predict(model, draw, data, gains, predicted, surprises[draw])
    return surprises, variances


@njit(cache=True, nogil=True, error_model="numpy")
def smooth(model: StateSpace, data: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return e z(t) given all of data[draw, quarter, series], and given data to t−1 only.

    The backward pass sums the weighted surprises still to come; the forward pass turns that sum
    into expected shocks, and so needs no covariance to be inverted.
    """
    (draws, quarters, observed), size = data.shape, model.transition.shape[1]
    smoothed, predicted = np.zeros((draws, quarters, size)), np.empty((draws, quarters, size))
    gains, to_come = np.empty((quarters, observed, size)), np.zeros((quarters + 1, size))
    variances, surprises = np.empty((quarters, observed)), np.empty((quarters, observed))
    for draw in range(draws):
        transition, impact = model.transition[draw], model.impact[draw]
        _gains(model, draw, data[draw], gains, variances)
        _predict(model, draw, data[draw], gains, predicted[draw], surprises)
        for t in range(quarters - 1, -1, -1):
            for j in range(size):
                to_come[t, j] = 0.0
                for k in range(size):
                    to_come[t, j] += transition[k, j] * to_come[t + 1, k]
            for i in range(observed - 1, -1, -1):
                if not math.isnan(data[draw, t, i]):
                    news = surprises[t, i] / variances[t, i]
                    for j in range(size):
                        news -= gains[t, i, j] * to_come[t, j]
                    to_come[t, i] += news
        for j in range(size):
            for k in range(size):
                smoothed[draw, 0, j] += model.covariance[draw, j, k] * to_come[0, k]
        for t in range(1, quarters):
            for m in range(impact.shape[1]):
                shock = 0.0
                for k in range(size):
                    shock += impact[k, m] * to_come[t, k]
                for j in range(size):
                    smoothed[draw, t, j] += impact[j, m] * shock
            for j in range(size):
                for k in range(size):
                    smoothed[draw, t, j] += transition[j, k] * smoothed[draw, t - 1, k]
    return smoothed, predicted
