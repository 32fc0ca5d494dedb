"""The Hamilton filter over pairs of states, and its smoother (Simon 1996, appendix A).

In state s (0 is high, 1 is low), by the paper's equations 6 to 9:

    inflation(t) = intercept[s] + slope(s, t) inflation(t−1) + gap_effect[s] gap(t−1) + e(t)
    sd of e(t)   = scale[s] √(base_variance + arch e(t−1)²),    scale[low] = 1
    slope(s, t)  = persistence[s]                                       without learning
                 = ½ persistence[s] + ½ Σ P(j at t | t−1) persistence[j]   with learning

The last line is equation 9 with persistence = 1 − 2b, the form in which the paper quotes it.
e(t−1) depends on the state at t−1, which is why the filter tracks pairs. The likelihood conditions
on two observations: the first supplies a lag, the second a lagged error. The chain starts at its
long-run distribution.
"""

import math
from typing import NamedTuple

import numpy as np

from macro_assets.common.compiling import njit

HIGH, LOW = 0, 1
CONDITIONED = 2
"""The likelihood takes this many observations at the start of a sample as given."""


class Parameters(NamedTuple):
    intercept_high: float
    persistence_high: float
    gap_effect_high: float
    intercept_low: float
    persistence_low: float
    gap_effect_low: float
    scale_high: float
    base_variance: float
    arch: float
    stay_high: float
    stay_low: float


class Regimes(NamedTuple):
    """Each path starts after the conditioned observations."""

    log_likelihood: float
    filtered: np.ndarray
    """This is P(high at t | data to t)."""
    smoothed: np.ndarray
    """This is P(high at t | all the data)."""


@njit(cache=True, nogil=True, error_model="numpy")
def _filter(
    values: np.ndarray, inflation: np.ndarray, gap: np.ndarray, learning: bool, pairs: np.ndarray
) -> float:
    """Return the log likelihood, and fill pairs[t, s, r] with P(s at t, r at t−1 | data to t)."""
    intercept, persistence = (values[0], values[3]), (values[1], values[4])
    gap_effect, scale = (values[2], values[5]), (values[6], 1.0)
    base_variance, arch, stay_high, stay_low = values[7], values[8], values[9], values[10]
    move = ((stay_high, 1 - stay_low), (1 - stay_high, stay_low))  # [to][from]

    high = (1 - stay_low) / (2 - stay_high - stay_low)
    belief = (high, 1 - high)
    error, sd = np.empty(2), np.empty(2)
    total = 0.0
    for t in range(1, inflation.size):
        predicted = move[HIGH][HIGH] * belief[HIGH] + move[HIGH][LOW] * belief[LOW]
        believed = predicted * persistence[HIGH] + (1 - predicted) * persistence[LOW]
        for s in range(2):
            slope = (persistence[s] + believed) / 2 if learning else persistence[s]
            mean = intercept[s] + slope * inflation[t - 1] + gap_effect[s] * gap[t - 1]
            error[s] = inflation[t] - mean
        if t >= CONDITIONED:
            # The largest exponent is taken out first, so that an outlier cannot underflow.
            largest = -np.inf
            for s in range(2):
                for r in range(2):
                    pairs[t, s, r] = -0.5 * (error[s] / (scale[s] * sd[r])) ** 2
                    largest = max(largest, pairs[t, s, r])
            density = 0.0
            for s in range(2):
                for r in range(2):
                    kernel = math.exp(pairs[t, s, r] - largest) / (scale[s] * sd[r])
                    pairs[t, s, r] = move[s][r] * belief[r] * kernel
                    density += pairs[t, s, r]
            for s in range(2):
                for r in range(2):
                    pairs[t, s, r] /= density
            total += math.log(density) + largest - 0.5 * math.log(2 * math.pi)
            belief = (pairs[t, 0, 0] + pairs[t, 0, 1], pairs[t, 1, 0] + pairs[t, 1, 1])
        for s in range(2):
            sd[s] = math.sqrt(base_variance + arch * error[s] ** 2)
    return total


@njit(cache=True, nogil=True)
def log_likelihoods(
    rows: np.ndarray, inflation: np.ndarray, gap: np.ndarray, learning: bool
) -> np.ndarray:
    """Return the log likelihood, 2π included, of each row of values, ordered as `Parameters`."""
    pairs = np.empty((inflation.size, 2, 2))
    result = np.empty(len(rows))
    for row in range(len(rows)):
        result[row] = _filter(rows[row], inflation, gap, learning, pairs)
    return result


def infer_regimes(
    parameters: Parameters, inflation: np.ndarray, gap: np.ndarray, learning: bool
) -> Regimes:
    """Filter, then smooth backwards over pairs.

    P(r at t−1 | all) = Σ_s P(r at t−1 | s at t, data to t) P(s at t | all). This is exact: given
    the state at t, later data say nothing more about the state at t−1.
    """
    pairs = np.empty((inflation.size, 2, 2))
    total = _filter(np.array(parameters, dtype=float), inflation, gap, learning, pairs)
    pairs = pairs[CONDITIONED:]
    filtered = pairs.sum(axis=2)
    backwards = np.divide(
        pairs, filtered[:, :, None], out=np.zeros_like(pairs), where=filtered[:, :, None] > 0
    )
    smoothed = filtered.copy()
    for t in range(len(pairs) - 1, 0, -1):
        smoothed[t - 1] = smoothed[t] @ backwards[t]
    return Regimes(total, filtered[:, HIGH].clip(0, 1), smoothed[:, HIGH].clip(0, 1))
