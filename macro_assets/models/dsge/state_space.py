"""From parameter values to a state space, and simulation from it."""

import numpy as np

from macro_assets.models.dsge import equations
from macro_assets.models.dsge.kalman import StateSpace, smooth
from macro_assets.models.dsge.solution import solve, unconditional_covariance


def state_space(values: equations.Values) -> StateSpace:
    solution = solve(equations.system(values))
    return assemble(values, solution.transition, solution.impact)


def assemble(values: equations.Values, transition: np.ndarray, impact: np.ndarray) -> StateSpace:
    return StateSpace(
        transition,
        impact,
        unconditional_covariance(transition, impact),
        equations.steady_state(values),
        equations.measurement_sd(values),
    )


def simulate(
    model: StateSpace, quarters: int, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Simulate one history a draw: states as deviations, and observations, by [draw, quarter]."""
    draws, size, shocks = model.impact.shape
    observed = model.noise_sd.shape[1]
    # Not Cholesky: the covariance is singular when a lag or a persistence is switched off.
    variances, axes = np.linalg.eigh(model.covariance)
    first = np.sqrt(variances.clip(0)) * rng.standard_normal((draws, size))
    states = rng.standard_normal((draws, quarters, shocks)) @ model.impact.mT
    states[:, 0] = np.einsum("dij,dj->di", axes, first)
    for t in range(1, quarters):
        states[:, t] += np.einsum("dij,dj->di", model.transition, states[:, t - 1])
    noise = model.noise_sd[:, None] * rng.standard_normal((draws, quarters, observed))
    return states, model.mean[:, None, :observed] + states[..., :observed] + noise


def draw_states(model: StateSpace, data: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Draw one path of deviations for each draw, from their distribution given the data.

    It is a simulated history, plus the smoothed effect of the real data's difference from its own.
    """
    states, simulated = simulate(model, len(data), rng)
    correction, _ = smooth(model._replace(mean=np.zeros_like(model.mean)), data - simulated)
    return states + correction
