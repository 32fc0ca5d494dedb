"""Standard errors from the curvature of the log likelihood at its peak."""

from dataclasses import dataclass

import numpy as np
from statsmodels.tools.numdiff import approx_hess3

from macro_assets.models.markov.hamilton import Parameters
from macro_assets.models.markov.search import BOUNDS
from macro_assets.models.markov.specifications import Surface

ON_BOUND = 1e-5
MIN_EIGENVALUE = 1e-5
"""Below this, numerical differences cannot tell a peak from a ridge."""


@dataclass(frozen=True)
class Curvature:
    smallest_eigenvalue: float
    """This is of minus the Hessian, scaled to a unit diagonal so that units do not matter."""
    standard_errors: dict[str, float]
    """A parameter on its bound has none, since the usual theory fails, nor has any on a ridge."""

    @property
    def definite(self) -> bool:
        return self.smallest_eigenvalue > MIN_EIGENVALUE


def curvature(surface: Surface, parameters: Parameters) -> Curvature:
    """Find standard errors as the roots of the diagonal of the inverse of minus the Hessian."""
    values = np.array(parameters)
    lower, upper = np.array([BOUNDS[name] for name in Parameters._fields]).T
    room = np.minimum(values - lower, upper - values)
    interior = surface.free & (room > ON_BOUND)

    def negative_log_likelihood(point: np.ndarray) -> float:
        row = values.copy()
        row[interior] = point
        return -surface.heights(row[None])[0]

    steps = np.minimum(1e-4, room / 100)[interior]
    information = approx_hess3(values[interior], negative_log_likelihood, epsilon=steps)
    size = np.sqrt(np.abs(np.diag(information)))
    if not (np.isfinite(information).all() and size.all()):
        return Curvature(0.0, {})
    scaled = information / np.outer(size, size)
    smallest = float(np.linalg.eigvalsh(scaled)[0])
    if smallest <= MIN_EIGENVALUE:
        return Curvature(smallest, {})
    errors = np.sqrt(np.diag(np.linalg.inv(scaled))) / size
    names = np.array(Parameters._fields)[interior]
    return Curvature(smallest, dict(zip(names.tolist(), errors.tolist(), strict=True)))
