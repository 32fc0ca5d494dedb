"""Taking the readings one at a time, so that their effects sum to the whole change."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from macro_assets.forecasting.forecast import LOWEST_CASH_RATE
from macro_assets.forecasting.update.gaussian_state import PAST, GaussianState, Key
from macro_assets.forecasting.update.indicators import Reading
from macro_assets.forecasting.variables import ESTIMATES, from_paths
from macro_assets.inference.linear import Array

_SMALL_STEP = 1e-3
_NO_SPREAD = 1e-5
Effects = Mapping[int, Mapping[Key, float]]


@dataclass(frozen=True)
class News:
    """Each variable has a column for the fit's last quarter, and one for each quarter ahead."""

    readings: Sequence[Reading]
    expected: Array
    """Of each reading, given those before it. NaN if the model has no use for it."""
    medians: Mapping[str, Array]
    """A row before any reading, and one after each."""
    sd_before: Mapping[str, Array]
    sd_after: Mapping[str, Array]
    policy_effects: Effects
    """What each decision did to the quarterly paths, by its place among the readings."""
    states: Sequence[GaussianState]
    """Each model's, after the last reading."""

    def effects(self, variable: str) -> Array:
        return np.diff(self.medians[variable], axis=0)

    def shift(self, variable: str) -> Array:
        return self.medians[variable][-1] - self.medians[variable][0]

    def narrowing(self, variable: str) -> Array:
        """Return the spread after the news, as a share of the spread before."""
        before, after = self.sd_before[variable], self.sd_after[variable]
        return np.divide(after, before, out=np.ones_like(after), where=before > 0)


def take_in_turn(
    state: GaussianState, readings: Sequence[Reading], policy_effects: Effects | None = None
) -> tuple[list[GaussianState], Array]:
    """Return the state before any reading and after each, and what each was expected to be.

    A model that cannot tell what policy causes is given the effects of each decision, by its place.
    """
    states, expected = [state], np.full(len(readings), np.nan)
    for place, reading in enumerate(readings):
        state = reading.with_its_errors(state)
        if reading.is_decision and policy_effects is not None:
            effects = policy_effects.get(place, {})
            state = state.moved({key: x for key, x in effects.items() if key in state.places})
        elif state.covers(reading.weights):
            expected[place] = state.expected(reading.weights)
            if reading.restates:
                state = state.moved(reading.restates)
            elif reading.is_decision:
                state = state.decided(reading.weights, reading.value)
            else:
                state = state.given(reading.weights, reading.value)
        states.append(state)
    return states, expected


def read_news(
    state: GaussianState, readings: Sequence[Reading], policy_effects: Effects | None = None
) -> News:
    states, expected = take_in_turn(state, readings, policy_effects)
    means = np.array([each.mean[: len(state.keys)] for each in states])
    medians = _reported(state, means)
    if "cash_rate" in medians:
        medians["cash_rate"] = _floored(medians["cash_rate"], states[-1])
    effects = {
        place: dict(zip(state.keys, means[place + 1] - means[place], strict=True))
        for place, reading in enumerate(readings)
        if reading.is_decision
    }
    spreads = _spread(state), _spread(states[-1])
    return News(readings, expected, medians, *spreads, effects, states[-1:])


def _reported(state: GaussianState, rows: Array) -> dict[str, Array]:
    paths = state.paths(rows)
    quarters = paths["inflation"].shape[1] - PAST + 1
    reported = from_paths(paths, quarters)
    if "trend_growth" in paths:
        paths["potential_growth"] = 4 * paths["trend_growth"]
    return reported | {name: paths[name][:, -quarters:] for name in ESTIMATES if name in paths}


def loadings(state: GaussianState) -> dict[str, Array]:
    """Return each variable as [independent unit shock, quarter], linearised at the mean."""
    centre = _reported(state, state.mean[None])
    nearby = _reported(state, state.mean + _SMALL_STEP * state.root)
    return {name: (nearby[name] - centre[name]) / _SMALL_STEP for name in centre}


def _spread(state: GaussianState) -> dict[str, Array]:
    spreads = {name: np.linalg.norm(each, axis=0) for name, each in loadings(state).items()}
    return {name: np.where(each < _NO_SPREAD, 0.0, each) for name, each in spreads.items()}


def _floored(medians: Array, last: GaussianState) -> Array:
    """Apply the forecast's floor, except to a rate that has been read, however low."""
    return np.where(_spread(last)["cash_rate"] > 0, np.maximum(medians, LOWEST_CASH_RATE), medians)
