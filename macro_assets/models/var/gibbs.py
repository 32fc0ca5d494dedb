"""Villani's (2009) Gibbs sampler for a VAR with a steady-state prior. The chains move in step."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from macro_assets.inference.gate import Attempt
from macro_assets.inference.linear import Array
from macro_assets.inference.posterior import Posterior
from macro_assets.models.var.draws import VarDraws, largest_roots, named
from macro_assets.models.var.settings import VarSettings
from macro_assets.models.var.variables import PRIORS, noise_widening, observations

_WARM_UP = 100


@dataclass(frozen=True)
class GibbsInputs:
    """The data, each row divided by its widening, and the priors."""

    responses: Array  # [quarter, variable]
    regressors: Array  # [quarter, lag × variable]
    constant: Array  # [quarter, 1]
    coefficient_mean: Array  # [equation, lag × variable]
    coefficient_sd: Array
    steady_mean: Array
    steady_sd: Array
    noise_sd: Array
    """Of each variable's own autoregression. It scales the priors."""


def set_up(data: pd.DataFrame, settings: VarSettings) -> GibbsInputs:
    """Use the whole quarters. The forecast conditions on a last one that is not yet whole."""
    whole, lags = observations(data).dropna(), settings.lags
    values, size = whole.to_numpy(), whole.shape[1]
    constant = 1 / noise_widening(whole.index, whole.index[-1])[lags:, None]
    responses = values[lags:] * constant
    regressors = np.hstack([values[lags - k : -k] for k in range(1, lags + 1)]) * constant
    noise_sd = np.empty(size)
    for k in range(size):
        own = np.column_stack([constant, regressors[:, k]])
        noise_sd[k] = np.std(responses[:, k] - own @ np.linalg.lstsq(own, responses[:, k])[0])
    relative = np.outer(noise_sd, 1 / noise_sd) * np.where(
        np.eye(size), 1, settings.cross_tightness
    )
    priors = PRIORS.values()
    return GibbsInputs(
        responses,
        regressors,
        constant,
        np.eye(size, size * lags) * np.array([[each.persistence] for each in priors]),
        np.hstack([settings.tightness * relative / lag for lag in range(1, lags + 1)]),
        np.array([each.steady_state for each in priors]),
        np.array([each.sd for each in priors]),
        noise_sd,
    )


def _normal(precision: Array, pull: Array, random: np.random.Generator) -> Array:
    """Draw for each chain from the Normal with this precision, whose mean it maps to `pull`."""
    noise = np.linalg.cholesky(precision) @ random.standard_normal((*pull.shape, 1))
    return np.linalg.solve(precision, pull[..., None] + noise)[..., 0]


def _wishart(freedom: int, inverse_scale: Array, random: np.random.Generator) -> Array:
    """Draw for each chain, by Bartlett's decomposition."""
    chains, size, _ = inverse_scale.shape
    triangle = np.tril(random.standard_normal((chains, size, size)), -1)
    diagonal = np.sqrt(random.chisquare(freedom - np.arange(size), (chains, size)))
    root = np.linalg.cholesky(np.linalg.inv(inverse_scale))
    factor = root @ (triangle + diagonal[..., None] * np.eye(size))
    return factor @ factor.mT


def sample(problem: GibbsInputs, chains: int, count: int, random: np.random.Generator) -> VarDraws:
    """Return draws shaped [chain, draw]. The covariance has a very weak inverse Wishart prior."""
    (quarters, size), width = problem.responses.shape, problem.regressors.shape[1]
    prior_precision = problem.coefficient_sd.ravel() ** -2
    steady = problem.steady_mean + problem.steady_sd * random.standard_normal((chains, size))
    precision = np.tile(np.diag(problem.noise_sd**-2), (chains, 1, 1))
    coefficients, kept = np.tile(problem.coefficient_mean, (chains, 1, 1)), []
    for _ in range(_WARM_UP + count):
        y = problem.responses - problem.constant * steady[:, None]
        x = problem.regressors - problem.constant * np.tile(steady, width // size)[:, None]
        kronecker = precision[:, :, None, :, None] * (x.mT @ x)[:, None, :, None, :]
        proposal = _normal(
            kronecker.reshape(chains, size * width, -1) + np.diag(prior_precision),
            (precision @ y.mT @ x).reshape(chains, -1)
            + prior_precision * problem.coefficient_mean.ravel(),
            random,
        ).reshape(chains, size, width)
        # The prior excludes explosive dynamics, which have no steady state. Refusing such a
        # proposal is a Metropolis step whose target is that truncated conditional.
        coefficients = np.where(largest_roots(proposal)[:, None, None] < 1, proposal, coefficients)

        errors = y - x @ coefficients.mT
        squares = np.diag(problem.noise_sd**2) + errors.mT @ errors
        precision = _wishart(quarters + size + 2, squares, random)

        long_run = np.eye(size) - coefficients.reshape(chains, size, -1, size).sum(axis=2)
        intercepts = (
            problem.responses - problem.regressors @ coefficients.mT
        ).mT @ problem.constant
        steady = _normal(
            np.diag(problem.steady_sd**-2)
            + np.sum(problem.constant**2) * long_run.mT @ precision @ long_run,
            problem.steady_mean / problem.steady_sd**2
            + (long_run.mT @ precision @ intercepts)[..., 0],
            random,
        )
        kept.append((steady, coefficients, precision))
    steady, coefficients, precision = (
        np.stack(part, axis=1) for part in zip(*kept[_WARM_UP:], strict=True)
    )
    return VarDraws(steady, coefficients, np.linalg.inv(precision))


def sample_var(
    data: pd.DataFrame, settings: VarSettings, chains: int, attempt: Attempt
) -> Posterior:
    random = np.random.default_rng(attempt.seed)
    draws = sample(set_up(data, settings), chains, attempt.draws, random)
    return Posterior(named(draws), {}, data.index)
