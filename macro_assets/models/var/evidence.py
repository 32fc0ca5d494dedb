"""The VAR's prior, and its errors one quarter ahead."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from macro_assets.inference.evidence import Draws, Evidence, Observations, draw_enough
from macro_assets.inference.posterior import Posterior
from macro_assets.models.var.draws import VarDraws, as_matrices, largest_roots, named
from macro_assets.models.var.settings import VarSettings
from macro_assets.models.var.variables import VARIABLES, drifts, observations

if TYPE_CHECKING:
    from macro_assets.models.var.gibbs import GibbsInputs


def _stable_prior_draws(problem: "GibbsInputs", count: int, random: np.random.Generator) -> Draws:
    from scipy import stats  # slow to import

    shape, size = problem.coefficient_mean.shape, len(VARIABLES)
    coefficients = random.normal(problem.coefficient_mean, problem.coefficient_sd, (count, *shape))
    stable = coefficients[largest_roots(coefficients) < 1]
    steady = random.normal(problem.steady_mean, problem.steady_sd, (count, size))
    covariance = stats.invwishart(size + 2, np.diag(problem.noise_sd**2)).rvs(count, random)
    return named(VarDraws(steady[: len(stable)], stable, covariance[: len(stable)]))


def evidence(
    section: Any, data: pd.DataFrame, posterior: Posterior, random: np.random.Generator
) -> Evidence:
    """Each variable is given the past, and the variables before it in the same quarter."""
    from macro_assets.models.var.gibbs import set_up  # imports Numba

    problem = set_up(data, settings := VarSettings.model_validate(section))
    draws = as_matrices({name: x[:, 0] for name, x in posterior.pooled_values().items()})
    steady, count = draws.steady_state[:, None], len(draws.steady_state)
    past = problem.regressors - problem.constant * np.tile(steady, settings.lags)
    errors = problem.responses - problem.constant * steady - past @ draws.coefficients.mT
    root = np.linalg.cholesky(draws.covariance)
    standard = np.linalg.solve(root, errors.mT)
    scales = np.diagonal(root, axis1=1, axis2=2)[..., None] / problem.constant.T
    seen = observations(data).dropna().iloc[settings.lags :]
    seen += drifts(data, seen.index)
    return Evidence(
        draw_enough(lambda: _stable_prior_draws(problem, count, random), count),
        {
            name: Observations(seen[name], scales[:, k] * standard[:, k], scales[:, k])
            for k, name in enumerate(VARIABLES)
        },
    )
