"""Taking the readings one at a time, so that their effects sum to the whole change."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from macro_assets.forecasting.forecast import NO_SPREAD, PAST
from macro_assets.forecasting.update.gaussian_state import GaussianState, Key
from macro_assets.forecasting.update.indicators import Reading
from macro_assets.forecasting.variables import REPORTED, from_paths
from macro_assets.inference.linear import Array

_SMALL_STEP = 1e-3


@dataclass(frozen=True)
class News:
    """Each variable has a column for the fit's last quarter, and one for each quarter ahead."""

    readings: Sequence[Reading]
    expected: Array
    """Of each reading, given those before it. NaN if the model has no use for it."""
    means: Sequence[Array]
    """The state's, before any reading and after each."""
    state: GaussianState
    """As it is after the last reading."""
    lead: GaussianState | None = None
    """For a pool, this is its lead model's own state by then."""

    @cached_property
    def medians(self) -> dict[str, Array]:
        """These are the variables at each of the means, a row each."""
        size = len(self.state.keys)
        rows = np.array([np.pad(each, (0, size - len(each))) for each in self.means])
        return reported(self.state, rows)

    def effects(self, variable: str) -> Array:
        return np.diff(self.medians[variable], axis=0)

    def shift(self, variable: str) -> Array:
        return self.medians[variable][-1] - self.medians[variable][0]


def take_in_turn(
    state: GaussianState, readings: Sequence[Reading], lead: Sequence[GaussianState] = ()
) -> tuple[list[GaussianState], Array]:
    """Return the state before any reading and after each, and what each was expected to be.

    A model that cannot tell what policy causes is moved by each decision as the `lead` states were.
    """
    states, expected = [state], np.full(len(readings), np.nan)
    for place, reading in enumerate(readings):
        if reading.is_decision and lead:
            before, after = lead[place : place + 2]
            effects = zip(before.keys, after.mean - before.mean, strict=True)
            state = state.moved({key: x for key, x in effects if key in state.places})
        elif (wider := reading.with_its_errors(state)).covers(reading.weights):
            expected[place] = wider.expected(reading.weights)
            if reading.restates:
                state = wider.moved(reading.restates)
            elif reading.is_decision:
                state = wider.decided(reading.weights, reading.value)
            else:
                state = wider.given(reading.weights, reading.value)
        states.append(state)
    return states, expected


def read_news(state: GaussianState, readings: Sequence[Reading]) -> News:
    states, expected = take_in_turn(state, readings)
    return News(readings, expected, [each.mean for each in states], states[-1])


def reported(
    state: GaussianState, rows: Array, names: Iterable[str] = REPORTED
) -> dict[str, Array]:
    """Derive the `names` from rows that are shaped like the state's mean, from the origin on."""
    paths = state.paths(rows)
    return from_paths(paths, paths["inflation"].shape[1] - PAST + 1, names)


def weights_of(state: GaussianState, figure: Key) -> dict[Key, float]:
    """Return a variable in one quarter as weights on the paths, linearised at the mean."""
    name, horizon = figure
    steps = _SMALL_STEP * np.eye(1 + len(state.keys), len(state.keys), k=-1)
    centre, *nearby = reported(state, state.mean + steps, [name])[name][:, horizon]
    pairs = zip(state.keys, nearby, strict=True)
    return {key: (each - centre) / _SMALL_STEP for key, each in pairs if each != centre}


def is_known(state: GaussianState, figure: Key) -> bool:
    return state.sd(weights_of(state, figure)) < NO_SPREAD
