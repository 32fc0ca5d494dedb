"""The rational-expectations solution, by cycle reduction, for a batch of draws at once."""

from typing import NamedTuple

import numpy as np

from macro_assets.common.compiling import njit
from macro_assets.models.dsge.equations import System

MAX_DOUBLINGS = 30
NEGLIGIBLE = 1e-14


class Solution(NamedTuple):
    """z(t) = transition z(t−1) + impact e(t). Each is indexed by draw, and NaN if indeterminate."""

    transition: np.ndarray
    impact: np.ndarray
    determinate: np.ndarray


@njit(cache=True, nogil=True)
def _add_product(out: np.ndarray, sign: float, left: np.ndarray, right: np.ndarray) -> None:
    """out += sign × left @ right. At this size a call to BLAS costs more than the arithmetic."""
    for i in range(left.shape[0]):
        for k in range(left.shape[1]):
            if left[i, k] != 0.0:
                for j in range(right.shape[1]):
                    out[i, j] += sign * left[i, k] * right[k, j]


@njit(cache=True, nogil=True, error_model="numpy")
def _divide(matrix: np.ndarray, right: np.ndarray) -> np.ndarray:
    """Return matrix⁻¹ right by pivoted elimination. Unlike LAPACK, this gives NaN if singular."""
    matrix, right, size = matrix.copy(), right.copy(), len(matrix)
    for k in range(size):
        pivot = k
        for i in range(k + 1, size):
            if abs(matrix[i, k]) > abs(matrix[pivot, k]):
                pivot = i
        divisor = matrix[pivot, k]
        for rows in (matrix, right):
            for j in range(rows.shape[1]):
                rows[pivot, j], rows[k, j] = rows[k, j], rows[pivot, j] / divisor
        for i in range(size):
            factor = matrix[i, k]
            if i != k and factor != 0.0:
                for rows in (matrix, right):
                    for j in range(rows.shape[1]):
                        rows[i, j] -= factor * rows[k, j]
    return right


@njit(cache=True, nogil=True)
def _vanished(matrix: np.ndarray) -> bool:
    for value in matrix.flat:  # noqa: SIM110 (Numba has no generator expressions)
        if not abs(value) < NEGLIGIBLE:
            return False
    return True


@njit(cache=True, nogil=True)
def _reduce(lead: np.ndarray, now: np.ndarray, lag: np.ndarray) -> tuple[np.ndarray, bool]:
    """Return lead × transition + now, and whether the solution is stable and unique.

    Each pass eliminates every second quarter, which squares the model's roots. The lag matrix then
    vanishes only if there are enough stable roots, and the lead matrix only if there are enough
    unstable ones. Both vanishing is therefore the Blanchard-Kahn condition.
    """
    now, first = now.copy(), now.copy()
    for _ in range(MAX_DOUBLINGS):
        from_lag, from_lead = _divide(now, lag), _divide(now, lead)
        _add_product(first, -1.0, lead, from_lag)
        _add_product(now, -1.0, lead, from_lag)
        _add_product(now, -1.0, lag, from_lead)
        next_lead, next_lag = np.zeros_like(now), np.zeros_like(now)
        _add_product(next_lead, -1.0, lead, from_lead)
        _add_product(next_lag, -1.0, lag, from_lag)
        lead, lag = next_lead, next_lag
        if _vanished(lead) and _vanished(lag):
            return first, True
    return first, False


@njit(cache=True, nogil=True)
def _solve_each(
    lead: np.ndarray, now: np.ndarray, lag: np.ndarray, shock: np.ndarray, out: Solution
) -> None:
    for draw in range(len(lead)):
        reduced, determinate = _reduce(lead[draw], now[draw], lag[draw])
        if determinate:
            out.transition[draw] = -_divide(reduced, lag[draw])
            out.impact[draw] = -_divide(reduced, shock[draw])
            out.determinate[draw] = True


def solve(system: System) -> Solution:
    """Solve lead × transition² + now × transition + lag = 0 for the one stable transition."""
    solution = Solution(
        transition=np.full_like(system.now, np.nan),
        impact=np.full_like(system.shock, np.nan),
        determinate=np.zeros(len(system.now), dtype=bool),
    )
    _solve_each(*system, solution)
    return solution


def largest_residual(system: System, solution: Solution) -> float:
    """Return the solution's largest error in the equations, or NaN if a draw has no solution."""
    today = system.lead @ solution.transition + system.now
    misses = (today @ solution.transition + system.lag, today @ solution.impact + system.shock)
    return float(np.max(np.abs(np.concatenate(misses, axis=2))))


@njit(cache=True, nogil=True)
def unconditional_covariance(transition: np.ndarray, impact: np.ndarray) -> np.ndarray:
    """Return Σ transitionᵏ impact impact′ transition′ᵏ by draw, doubling the terms each pass."""
    result = np.zeros_like(transition)
    for draw in range(len(result)):
        covariance, power = result[draw], transition[draw]
        _add_product(covariance, 1.0, impact[draw], impact[draw].T)
        for _ in range(MAX_DOUBLINGS):
            half, square = np.zeros_like(power), np.zeros_like(power)
            _add_product(half, 1.0, power, covariance)
            _add_product(covariance, 1.0, half, power.T)
            _add_product(square, 1.0, power, power)
            power = square
            if _vanished(power) or np.isnan(power[0, 0]):
                break
    return result
