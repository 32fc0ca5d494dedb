"""The forecast given that some figures turn out a certain way.

With each variable written as x = mean + L'e, for independent unit shocks e, and the figures as H'e,

    shift = L'H (H'H)⁻¹ surprise

Every model is given the same surprise, measured from the pooled median. So the figures are met
exactly, and assuming the median moves nothing.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from macro_assets.forecasting.pool import Pool
from macro_assets.forecasting.update.adjustment import Adjustment
from macro_assets.forecasting.update.gaussian_state import GaussianState, Key
from macro_assets.forecasting.update.indicators import Reading
from macro_assets.forecasting.update.news import loadings
from macro_assets.inference.linear import Array

Figure = Key | Reading
"""It is a forecast variable and its horizon, or a month's reading."""
_SETTLED = 0.01
"""Points. A figure with less spread than this, given the others, cannot be assumed."""


class SettledError(ValueError):
    """The figure at this place is published, or follows from those before it."""

    def __init__(self, place: int) -> None:
        super().__init__(place)
        self.place = place


@dataclass(frozen=True)
class Conditional:
    """Each variable has a column for the fit's last quarter, and one for each quarter ahead."""

    gains: Mapping[str, Array]
    """Each has a row for a point of surprise in each figure."""
    narrowing: Mapping[str, Array]
    spreads: Array
    """Of each figure, before any is assumed."""

    def adjustment(self, surprises: Array) -> Adjustment:
        shift = {name: (surprises @ each)[1:] for name, each in self.gains.items()}
        return Adjustment(shift, {name: each[1:] for name, each in self.narrowing.items()})


def conditional(
    pool: Pool,
    states: Sequence[GaussianState],
    figures: Sequence[Figure],
    held: Collection[int] = (),
) -> Conditional:
    """Condition each model that has all the figures. The cash rate is set at `held` horizons."""
    policy = states[0].policy_response
    own = [_one_model(replace(x, policy_response=policy), figures, held) for x in states]

    def each(part: int) -> list[Mapping[str, Array]]:
        return [found[part] if found else {} for found in own]

    before, after = pool.outcomes(each(1)), pool.outcomes(each(2))
    narrowing = {
        name: np.divide(after[name], sd, out=np.ones_like(sd), where=sd > 1e-9)
        for name, sd in before.items()
    }
    return Conditional(pool.centres(each(0)), narrowing, pool.means(each(3))["figures"])


def _one_model(
    state: GaussianState, figures: Sequence[Figure], held: Collection[int]
) -> tuple[Mapping[str, Array], ...] | None:
    """Return the gains, the spreads before and after, and the figures' own spreads."""
    for weights in ({("cash_rate", horizon): 1.0} for horizon in sorted(held)):
        if state.policy_response and state.covers(weights):
            state = state.decided(weights, state.expected(weights))
    for reading in (each for each in figures if isinstance(each, Reading)):
        state = reading.with_its_errors(state)
    by_variable, columns = loadings(state), []
    for figure in figures:
        if isinstance(figure, Reading) and state.covers(figure.weights):
            columns.append(state.root @ state.vector(figure.weights))
        elif not isinstance(figure, Reading) and figure[0] in by_variable:
            columns.append(by_variable[figure[0]][:, figure[1]])
        else:
            return None
    observed = np.column_stack(columns)
    basis, triangle = np.linalg.qr(observed)
    if (is_settled := np.abs(np.diag(triangle)) < _SETTLED).any():
        raise SettledError(int(is_settled.argmax()))
    explained = {name: basis.T @ each for name, each in by_variable.items()}
    return (
        {name: np.linalg.solve(triangle, each) for name, each in explained.items()},
        {name: np.linalg.norm(each, axis=0) for name, each in by_variable.items()},
        {k: np.linalg.norm(x - basis @ explained[k], axis=0) for k, x in by_variable.items()},
        {"figures": np.linalg.norm(observed, axis=0)},
    )
