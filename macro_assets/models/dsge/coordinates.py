"""The coordinates in which the posterior is sampled.

Most parameters are their Normal score under the prior. Two kinds are not, because that would give
the posterior a shape that proposals cover badly:

- A shock's standard deviation is the log of the shock's impact on its own variable. The data pin
  that down, whereas the deviation itself trades off against habit and persistence along a curve.
- A parameter that may well be near zero is an odd root of itself. A score would stretch those
  values into a long tail.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from macro_assets.inference.priors import Parameter, Prior
from macro_assets.models.dsge.equations import SHOCKS, VARIABLES, Values, system
from macro_assets.models.dsge.kalman import StateSpace
from macro_assets.models.dsge.parameters import sampled
from macro_assets.models.dsge.solution import solve
from macro_assets.models.dsge.state_space import assemble

OWN_VARIABLE = {"demand": "output_gap", "cost_push": "inflation", "policy": "cash_rate"}
ROOTS = {"phillips_slope": 3, "gdp_noise_sd": 1}
TYPICAL_IMPACT = 0.4
"""This impact at coordinate zero sets where the search begins, and is no part of the prior."""


class Decoded(NamedTuple):
    values: Values
    model: StateSpace
    log_prior: np.ndarray
    """This is in these coordinates, up to a constant, and −∞ where the model is indeterminate."""


def _quantile_at_score(prior: Prior, score: np.ndarray) -> np.ndarray:
    lower, upper = ((bound - prior.mean) / prior.sd for bound in (prior.lower, prior.upper))
    share = special.ndtr(-np.abs(score)) * (special.ndtr(upper) - special.ndtr(lower))
    # Each half is counted from its own tail, where probabilities keep their precision.
    cut_off = np.where(score < 0, special.ndtr(lower), special.ndtr(-upper))
    return prior.mean + prior.sd * np.where(score < 0, 1, -1) * special.ndtri(cut_off + share)


def _log_density(prior: Prior, value: np.ndarray) -> np.ndarray:
    inside = (value >= prior.lower) & (value <= prior.upper)
    return np.where(inside, -(((value - prior.mean) / prior.sd) ** 2) / 2, -np.inf)


def decode(parameters: Sequence[Parameter], points: np.ndarray) -> Decoded:
    """Turn points [draw, sampled parameter] into parameter values and their solved models."""
    priors = sampled(parameters)
    coordinate = dict(zip(priors, points.T, strict=True))
    sizes = {f"{shock}_sd": shock for shock in SHOCKS if f"{shock}_sd" in priors}
    values, log_prior = {}, np.zeros(len(points))
    for each in parameters:
        if each.name in sizes:
            values[each.name] = np.ones(len(points))
        elif each.name in ROOTS and isinstance(each.prior, Prior):
            root, power = coordinate[each.name], ROOTS[each.name]
            values[each.name] = (abs(each.prior.mean) + each.prior.sd) * root**power
            jacobian = special.xlogy(power - 1, np.abs(root))
            log_prior += _log_density(each.prior, values[each.name]) + jacobian
        elif isinstance(each.prior, Prior):
            values[each.name] = _quantile_at_score(each.prior, coordinate[each.name])
            log_prior -= coordinate[each.name] ** 2 / 2
        else:
            values[each.name] = np.full(len(points), each.prior)

    transition, impact, _ = solve(system(values))
    for name, shock in sizes.items():
        column = SHOCKS.index(shock)
        unit_impact = np.abs(impact[:, VARIABLES.index(OWN_VARIABLE[shock]), column])
        sd = values[name] = TYPICAL_IMPACT * np.exp(coordinate[name]) / unit_impact
        impact[:, :, column] *= sd[:, None]
        log_prior += _log_density(priors[name], sd) + np.log(sd)  # the Jacobian
    log_prior[np.isnan(transition[:, 0, 0])] = -np.inf
    return Decoded(values, assemble(values, transition, impact), log_prior)
