"""Starting, tuning and running the banded sampler's chains."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial

import numpy as np

from macro_assets.inference.banded.kernel import Workspace, iterate, log_density
from macro_assets.inference.banded.layout import Layout, lay_out
from macro_assets.inference.equations import Model
from macro_assets.inference.gate import Attempt
from macro_assets.inference.linear import Array
from macro_assets.inference.posterior import Posterior
from macro_assets.inference.settings import SamplingSettings

# Shares of the warm-up. Each window but the last ends with a new mass matrix.
_WINDOWS = (0.03, 0.03, 0.06, 0.2, 0.38, 0.3)

_Draws = list[Array]
"""These are the parameter values, the states and the sampler's statistics."""


def sample_banded(model: Model, settings: SamplingSettings, attempt: Attempt) -> Posterior:
    return Chains(model, settings).sample(attempt)


class Chains:
    """Each chain has its own random stream, so the draws do not depend on the number of cores.

    An attempt that only asks for more draws than the last carries on from it. The draws are those
    that a fresh start would give.
    """

    def __init__(self, model: Model, settings: SamplingSettings) -> None:
        self._model, self._settings, self._blocks = model, settings, model.blocks()
        self._layouts = [lay_out(each) for each in self._blocks]
        self._last: Attempt | None = None
        self._running: list[Callable[[int], _Draws]] = []
        self._draws: list[_Draws] = []
        """These are by block, and then by chain."""

    def sample(self, attempt: Attempt) -> Posterior:
        last, self._last, chains = self._last, attempt, self._settings.chains
        with ThreadPoolExecutor(min(chains, os.cpu_count() or 1)) as pool:
            is_alike = last and replace(last, draws=attempt.draws) == attempt
            if last and is_alike and last.draws < attempt.draws:
                more = self._draw(pool, attempt.draws - last.draws)
                self._draws = [
                    [np.concatenate(parts) for parts in zip(*chain, strict=True)]
                    for chain in zip(self._draws, more, strict=True)
                ]
            else:
                tune = partial(_tuned_chain, self._settings.tune, attempt)
                layouts = [each for each in self._layouts for _ in range(chains)]
                streams = np.random.default_rng(attempt.seed).spawn(len(layouts))
                self._running = list(pool.map(tune, layouts, streams))
                self._draws = self._draw(pool, attempt.draws)
        by_block = [self._draws[at : at + chains] for at in range(0, len(self._draws), chains)]
        return _posterior(self._model, self._blocks, by_block)

    def _draw(self, pool: ThreadPoolExecutor, count: int) -> list[_Draws]:
        return list(pool.map(lambda draw: draw(count), self._running))


def _posterior(model: Model, blocks: list[Model], by_block: list[list[_Draws]]) -> Posterior:
    parameters, paths, stats = dict[str, Array](), dict[str, Array](), []
    for block, chains in zip(blocks, by_block, strict=True):
        values, states, own = (np.stack(part) for part in zip(*chains, strict=True))
        count = len(block.states)
        parameters |= {name: values[..., index] for index, name in enumerate(block.priors)}
        paths |= {name: states[..., index::count] for index, name in enumerate(block.states)}
        stats.append(own)
    acceptance, diverging, limited, energy = np.moveaxis(np.stack(stats), -1, 0)
    return Posterior(
        parameters={name: parameters[name] for name in model.priors},
        paths=paths,
        periods=model.periods,
        fixed=model.fixed,
        stats={
            "acceptance_rate": acceptance.min(axis=0),
            "diverging": diverging.any(axis=0),
            "reached_step_limit": limited.any(axis=0),
            "energy": energy.sum(axis=0),
        },
    )


def new_work(layout: Layout) -> Workspace:
    """Return scratch space for one chain, with the mixing variables at typical values."""
    _, skew, location = layout.noises.T[..., None]
    size = layout.states * layout.observed.shape[1]
    band, by_slot = (size, layout.bandwidth + 1), (len(layout.slots), layout.observed.shape[1])
    return Workspace(
        weights=layout.observed / (1 - skew**2),
        shifts=layout.observed * (location + skew * np.sqrt(2 / np.pi)),
        values=layout.values.copy(),
        residuals=np.zeros_like(layout.observed),
        slopes=np.zeros(by_slot),
        factor=np.zeros(band),
        mean=np.zeros(size),
        covariance=np.zeros(band),
        expected=np.zeros(by_slot),
    )


def _tuned_chain(
    tune: int, attempt: Attempt, layout: Layout, random: np.random.Generator
) -> Callable[[int], _Draws]:
    """Warm a chain up. The function returned takes its next so many draws."""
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

    def draw(count: int) -> _Draws:
        *_, values, states, stats = iterate(layout, work, random, position, root, step, 0.0, count)
        return [values, states, stats]

    return draw


def _starting_position(layout: Layout, random: np.random.Generator) -> Array:
    """Start anywhere in the bulk of each prior, so that R-hat compares chains that began apart."""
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
    """Return the root of the matrix S that solves S cov(gradients) S = cov(positions).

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
