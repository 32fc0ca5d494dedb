"""The VAR's parameters as matrices, and as the named scalars of a posterior.

    y(t) − steady state = Σ over lags of coefficients × (y(t − lag) − steady state) + w(t) × e(t)

where e is Normal with the given covariance, and w is the known widening of the noise.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import combinations_with_replacement, product

import numpy as np

from macro_assets.inference.linear import Array
from macro_assets.models.var.variables import VARIABLES

_SIZE = len(VARIABLES)


@dataclass(frozen=True)
class VarDraws:
    """Each has the draws on its leading axes."""

    steady_state: Array  # [variable]
    coefficients: Array  # [equation, lag × variable]
    covariance: Array  # [variable, variable]

    @property
    def lags(self) -> int:
        return self.coefficients.shape[-1] // _SIZE


def _coefficient_names(lags: int) -> list[str]:
    places = product(VARIABLES, range(1, lags + 1), VARIABLES)
    return [f"{response}_on_{variable}_lag{lag}" for response, lag, variable in places]


def _covariance_name(row: int, column: int) -> str:
    return f"covariance_{VARIABLES[min(row, column)]}_{VARIABLES[max(row, column)]}"


def named(draws: VarDraws) -> dict[str, Array]:
    flat = draws.coefficients.reshape(*draws.coefficients.shape[:-2], -1)
    pairs = combinations_with_replacement(range(_SIZE), 2)
    return {
        **{f"steady_{name}": draws.steady_state[..., k] for k, name in enumerate(VARIABLES)},
        **{name: flat[..., k] for k, name in enumerate(_coefficient_names(draws.lags))},
        **{_covariance_name(*pair): draws.covariance[..., pair[0], pair[1]] for pair in pairs},
    }


def as_matrices(values: Mapping[str, Array]) -> VarDraws:
    """Stack the named scalars, each [draw], into matrices."""

    def stacked(names: list[str]) -> Array:
        return np.column_stack([values[name] for name in names])

    if {name for name in values if name.startswith("steady_")} != {
        f"steady_{x}" for x in VARIABLES
    }:
        raise LookupError("the VAR has other variables")
    lags = sum("_lag" in name for name in values) // _SIZE**2
    pairs = product(range(_SIZE), repeat=2)
    return VarDraws(
        stacked([f"steady_{name}" for name in VARIABLES]),
        stacked(_coefficient_names(lags)).reshape(-1, _SIZE, _SIZE * lags),
        stacked([_covariance_name(*pair) for pair in pairs]).reshape(-1, _SIZE, _SIZE),
    )


def largest_roots(coefficients: Array) -> Array:
    count, size, width = coefficients.shape
    companion = np.tile(np.eye(width, k=-size), (count, 1, 1))
    companion[:, :size] = coefficients
    return np.abs(np.linalg.eigvals(companion)).max(axis=1)
