"""Several models' states averaged into one, so that a pooled draw is a path of one economy.

A draw of the lead model is a run of surprises: each path in each quarter, in standard deviations
from what came before it. Every other model is given the same surprises, and the paths are averaged.
For a single Normal variable, this is the average of the models' quantiles.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from macro_assets.forecasting.forecast import NO_SPREAD, PAST
from macro_assets.forecasting.inputs import SPENDING_INPUTS
from macro_assets.forecasting.update.gaussian_state import GaussianState, Key
from macro_assets.forecasting.variables import ESTIMATED_PATHS, VARIABLES
from macro_assets.inference.linear import Array

_NOT_POOLED = {*ESTIMATED_PATHS.values(), "cash_rate"}
_BUILDS_ON = {
    x.paths[0]: VARIABLES[x.builds_on].paths[0] for x in VARIABLES.values() if x.builds_on
}
_DETAILS = {"wage_growth", *(each.name for each in SPENDING_INPUTS)}
_TOTALS = ("log_gdp", "unemployment")
"""Whatever pooling does to the totals is shared among the details, by the lead's covariances."""
_SINGULAR = 1e-5


def average_state(states: Sequence[GaussianState], weights: Sequence[float]) -> GaussianState:
    """Average the states, of which the first is the lead's. A path that it lacks is independent."""
    lead = states[0]
    for other in states[1:]:
        if lacking := [key for key in other.keys if key not in lead.places]:
            root = other.root[:, [other.places[key] for key in lacking]]
            lead = lead.with_errors(lacking, root.T @ root)
    own = np.eye(len(lead.keys), len(states[0].keys))
    rows = [own, *(_following(lead, each) for each in states[1:])]
    averaging = _average(states, weights, lead.keys, rows)
    mean = average_mean(states, weights, lead.keys)
    return replace(lead.mapped(lambda deviations: deviations @ averaging), mean=mean)


def average_mean(
    states: Sequence[GaussianState], weights: Sequence[float], keys: Sequence[Key]
) -> Array:
    return _average(states, weights, keys, [each.mean[None] for each in states])[0]


def _average(
    states: Sequence[GaussianState],
    weights: Sequence[float],
    keys: Sequence[Key],
    rows: Sequence[Array],
) -> Array:
    """Weight each quantity among the models that have it. `rows` are shaped like their means."""
    lead, places = states[0], {key: place for place, key in enumerate(keys)}
    total, weight = np.zeros((len(rows[0]), len(keys))), np.zeros(len(keys))
    for state, own, size in zip(states, rows, weights, strict=True):
        columns = [places[key] for key in state.keys]
        counts = [state is lead or key[0] not in _NOT_POOLED for key in state.keys]
        total[:, columns] += np.where(counts, size * own, 0)
        weight[columns] += np.where(counts, size, 0)
    pooled = np.divide(total, weight, out=total, where=weight > 0)
    for (name, quarter), at in lead.places.items():
        is_alone = name in _BUILDS_ON and weight[at] == weights[0]
        if is_alone and np.linalg.norm(lead.root[:, at]) > NO_SPREAD:
            base = lead.places[_BUILDS_ON[name], quarter]
            pooled[:, at] += pooled[:, base] - rows[0][:, base]
    details = [at for (name, _), at in lead.places.items() if name in _DETAILS]
    if details := [at for at in details if weight[at] == weights[0]]:
        totals = [at for (name, _), at in lead.places.items() if name in _TOTALS]
        slopes = np.linalg.pinv(lead.root[:, totals], _SINGULAR) @ lead.root[:, details]
        pooled[:, details] += (pooled[:, totals] - rows[0][:, totals]) @ slopes
    return pooled


def _following(lead: GaussianState, other: GaussianState) -> Array:
    """Return the matrix that takes the lead's deviations to the other's, on the same surprises."""
    # Errors of measurement, which have no past, come last.
    keys = sorted(other.keys, key=lambda key: ((key[0], 1 - PAST) not in other.places, key[1]))
    ours, theirs = (np.array([each.places[key] for key in keys]) for each in (lead, other))
    responses = _responses(lead.root[:, ours])
    is_open = np.diag(responses) > 0
    following = np.zeros((len(lead.keys), len(other.keys)))
    following[np.ix_(ours[is_open], theirs)] = np.linalg.solve(
        responses[np.ix_(is_open, is_open)], _responses(other.root[:, theirs])[is_open]
    )
    return following


def _responses(root: Array) -> Array:
    """Return each column's response to a standard surprise in each: a Cholesky factor.

    A column that follows from those before it has no surprise, and a row of zeros.
    """
    root, responses = root.copy(), np.zeros((root.shape[1], root.shape[1]))
    for place, column in enumerate(root.T):
        if (sd := np.linalg.norm(column)) > NO_SPREAD:
            responses[place] = column @ root / sd
            root -= np.outer(column / sd, responses[place])
    return responses
