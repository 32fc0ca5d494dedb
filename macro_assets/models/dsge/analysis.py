"""Impulse responses, and variance and historical decompositions, for each draw."""

import numpy as np

from macro_assets.models.dsge.equations import SHOCKS
from macro_assets.models.dsge.kalman import StateSpace, smooth
from macro_assets.models.dsge.solution import unconditional_covariance


def impulse_responses(model: StateSpace, quarters: int) -> np.ndarray:
    """Return transitionᵏ × impact as [draw, quarters after, variable, shock], for one-sd shocks."""
    responses = [model.impact]
    for _ in range(quarters):
        responses.append(model.transition @ responses[-1])
    return np.stack(responses, axis=1)


def variance_shares(model: StateSpace, horizon: int | None) -> np.ndarray:
    """Return per cent of error variance as [draw, variable, shock]. None is the long run."""
    if horizon is None:
        one_by_one = (model.impact * only for only in np.eye(len(SHOCKS)))
        covariances = [unconditional_covariance(model.transition, each) for each in one_by_one]
        variances = np.stack([each.diagonal(0, 1, 2) for each in covariances], axis=2)
    else:
        variances = np.sum(impulse_responses(model, horizon - 1) ** 2, axis=1)
    return 100 * variances / variances.sum(axis=2, keepdims=True)


def smooth_each(model: StateSpace, data: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return smoothed and one-step-ahead deviations [draw, quarter, variable] on the same data."""
    return smooth(model, np.repeat(data[None], len(model.mean), axis=0))


def contributions(model: StateSpace, smoothed: np.ndarray) -> dict[str, np.ndarray]:
    """Return each part's [quarter, variable], averaged over draws. They sum to the smoothed level.

    The shocks are what the transition leaves unexplained. Whatever happened up to and including
    the first quarter is the initial condition.
    """
    draws, quarters, size = smoothed.shape
    unexplained = smoothed[:, 1:] - smoothed[:, :-1] @ model.transition.mT
    shocks = unexplained @ np.linalg.pinv(model.impact).mT
    parts = np.concatenate([np.zeros_like(model.impact), smoothed[:, 0, :, None]], axis=2)
    history = np.empty((quarters, size, len(SHOCKS) + 1))
    history[0] = parts.sum(axis=0) / draws
    for t in range(1, quarters):
        parts = model.transition @ parts
        parts[..., :-1] += model.impact * shocks[:, t - 1, None]
        history[t] = parts.sum(axis=0) / draws
    named = dict(zip((*SHOCKS, "initial_conditions"), np.moveaxis(history, 2, 0), strict=True))
    return named | {"steady_state": np.tile(model.mean.mean(axis=0), (quarters, 1))}
