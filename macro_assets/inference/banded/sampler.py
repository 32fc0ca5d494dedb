"""Starting, tuning and running the banded sampler's chains."""

import os
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from macro_assets.inference.banded.kernel import Work, iterate, log_density
from macro_assets.inference.banded.layout import Layout, lay_out
from macro_assets.inference.equations import Model
from macro_assets.inference.gate import Attempt
from macro_assets.inference.linear import Array
from macro_assets.inference.posterior import Posterior
from macro_assets.inference.settings import SamplingSettings

# Shares of the warm-up. Each window but the last ends with a new mass matrix.
_WINDOWS = (0.03, 0.03, 0.06, 0.2, 0.38, 0.3)


def sample_banded(model: Model, settings: SamplingSettings, attempt: Attempt) -> Posterior:
    """Each chain has its own random stream, so the draws do not depend on the number of cores."""
    run = partial(_run_chain, lay_out(model), settings.tune, attempt)
    streams = np.random.default_rng(attempt.seed).spawn(settings.chains)
    with ThreadPoolExecutor(min(settings.chains, os.cpu_count() or 1)) as pool:
        values, states, stats = (
            np.stack(part) for part in zip(*pool.map(run, streams), strict=True)
        )
    count = len(model.states)
    return Posterior(
        parameters={name: values[..., index] for index, name in enumerate(model.priors)},
        paths={name: states[..., index::count] for index, name in enumerate(model.states)},
        periods=model.periods,
        fixed=model.fixed,
        stats={
            "acceptance_rate": stats[..., 0],
            "diverging": stats[..., 1] > 0,
            "reached_step_limit": stats[..., 2] > 0,
            "energy": stats[..., 3],
        },
    )


def new_work(layout: Layout) -> Work:
    """Scratch space for one chain, with the mixing variables at typical values."""
    _, skew, location = layout.noises.T[..., None]
    size = layout.states * layout.observed.shape[1]
    return Work(
        weights=layout.observed / (1 - skew**2),
        shifts=layout.observed * (location + skew * np.sqrt(2 / np.pi)),
        values=layout.values.copy(),
        residuals=np.zeros_like(layout.observed),
        slopes=np.zeros((len(layout.slots), layout.observed.shape[1])),
        factor=np.zeros((size, layout.bandwidth + 1)),
        mean=np.zeros(size),
    )


def _run_chain(
    layout: Layout, tune: int, attempt: Attempt, random: np.random.Generator
) -> tuple[Array, Array, Array]:
    work, position = new_work(layout), _starting_position(layout, random)
    gradient = np.empty_like(position)
    log_density(layout, work, position, gradient)
    root, step = np.diag((1 + np.abs(gradient)) ** -0.5), 0.1
    for number, share in enumerate(_WINDOWS, start=1):
        step, positions, gradients, *_ = iterate(
            layout, work, random, position, root, step, attempt.target_accept,
            max(int(share * tune), 10),
        )  # fmt: skip
        if number < len(_WINDOWS) and len(position):
            root, step = _metric_root(positions, gradients, root), max(step, 0.1)
    *_, values, states, stats = iterate(
        layout, work, random, position, root, step, 0.0, attempt.draws
    )
    return values, states, stats


def _starting_position(layout: Layout, random: np.random.Generator) -> Array:
    """Scattered over the bulk of each prior, so that R-hat compares chains that began apart."""
    mean, sd, lower, upper, softness = layout.priors.T
    scatter = random.uniform(-1, 1, len(mean))
    from_bound = np.where(np.isfinite(lower), mean - lower, upper - mean)
    ratio = np.maximum(np.nan_to_num(from_bound, posinf=0), sd / 2) * np.exp(scatter / 2) / softness
    one_bound = ratio + np.log(-np.expm1(-ratio))
    bounds = np.isfinite(lower).astype(int) + np.isfinite(upper)
    centre = np.clip(mean + sd * scatter / 2, lower, upper)
    two_bounds = np.nan_to_num(centre - lower, posinf=0) / softness + scatter
    return np.choose(bounds, [mean / sd + scatter, one_bound, two_bounds])


def _metric_root(positions: Array, gradients: Array, previous: Array) -> Array:
    """The root of the matrix S that solves S cov(gradients) S = cov(positions).

    For a Normal posterior S is the exact covariance once there are more draws than parameters,
    which a covariance of the draws alone would need thousands of them to approach.
    """
    count, size = positions.shape
    if len(np.unique(positions[:, 0])) < 4:
        return previous / 2
    scale = np.sqrt(positions.std(axis=0) / gradients.std(axis=0))
    if count < 2 * size + 20:
        return np.diag(scale)
    ridge = 1e-3 * np.eye(size)
    spread = np.cov(positions / scale, rowvar=False) + ridge
    half = _power(np.cov(gradients * scale, rowvar=False) + ridge, 0.5)
    inverse_half = np.linalg.inv(half)
    metric = inverse_half @ _power(half @ spread @ half, 0.5) @ inverse_half
    return _power(metric * np.outer(scale, scale), 0.5)


def _power(matrix: Array, exponent: float) -> Array:
    eigenvalues, vectors = np.linalg.eigh(matrix)
    return (vectors * np.maximum(eigenvalues, 1e-16) ** exponent) @ vectors.T
