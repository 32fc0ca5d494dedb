"""Taking the readings one at a time, so that their effects sum to the whole change."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from macro_assets.forecasting.forecast import LOWEST_CASH_RATE
from macro_assets.forecasting.update.gaussian_state import PAST, GaussianState
from macro_assets.forecasting.update.readings import Reading
from macro_assets.forecasting.variables import ESTIMATES, from_paths
from macro_assets.inference.linear import Array

QUARTERLY_GROWTH = "gdp_growth_qq"
_SMALL_STEP = 1e-3
_NO_SPREAD = 1e-5


@dataclass(frozen=True)
class News:
    """Each variable has a column for the vintage's quarter, and one for each quarter ahead."""

    readings: Sequence[Reading]
    expected: Array
    """Of each reading, given those before it. NaN if the model has no use for it."""
    medians: Mapping[str, Array]
    """A row before any reading, and one after each."""
    sd_before: Mapping[str, Array]
    sd_after: Mapping[str, Array]

    def effects(self, variable: str) -> Array:
        return np.diff(self.medians[variable], axis=0)

    def shift(self, variable: str) -> Array:
        return self.medians[variable][-1] - self.medians[variable][0]

    def narrowing(self, variable: str) -> Array:
        """Return the spread after the news, as a share of the spread before."""
        before, after = self.sd_before[variable], self.sd_after[variable]
        return np.divide(after, before, out=np.ones_like(after), where=before > 0)


def take_in_turn(
    state: GaussianState, readings: Sequence[Reading]
) -> tuple[list[GaussianState], Array]:
    """Return the state before any reading and after each, and what each was expected to be."""
    states, expected = [state], np.full(len(readings), np.nan)
    for place, reading in enumerate(readings):
        if reading.errors and not state.covers(reading.errors[0]):
            state = state.with_errors(*reading.errors)
        if state.covers(reading.weights):
            expected[place] = state.expected(reading.weights)
            if reading.restates:
                state = state.moved(reading.restates)
            else:
                state = state.given(reading.weights, reading.value)
        states.append(state)
    return states, expected


def read_news(state: GaussianState, readings: Sequence[Reading]) -> News:
    states, expected = take_in_turn(state, readings)
    medians = _reported(state, np.array([each.mean[: len(state.keys)] for each in states]))
    if "cash_rate" in medians:
        medians["cash_rate"] = _floored(medians["cash_rate"], states[-1])
    return News(readings, expected, medians, _spread(state), _spread(states[-1]))


def _reported(state: GaussianState, rows: Array) -> dict[str, Array]:
    paths = state.paths(rows)
    ahead = from_paths(paths, paths["inflation"].shape[1] - PAST)
    if "log_gdp" in paths:
        ahead[QUARTERLY_GROWTH] = 100 * np.expm1(np.diff(paths["log_gdp"])[:, PAST - 1 :] / 100)
    if "trend_growth" in paths:
        paths["potential_growth"] = 4 * paths["trend_growth"]
    # In the vintage's own quarter these are data, and no part of an update.
    reported = {name: np.pad(each, ((0, 0), (1, 0))) for name, each in ahead.items()}
    return reported | {name: paths[name][:, PAST - 1 :] for name in ESTIMATES if name in paths}


def _spread(state: GaussianState) -> dict[str, Array]:
    centre = _reported(state, state.mean[None])
    nearby = _reported(state, state.mean + _SMALL_STEP * state.root)
    spreads = {
        name: np.linalg.norm(nearby[name] - centre[name], axis=0) / _SMALL_STEP for name in centre
    }
    return {name: np.where(each < _NO_SPREAD, 0.0, each) for name, each in spreads.items()}


def _floored(medians: Array, last: GaussianState) -> Array:
    """Apply the forecast's floor, except to a rate that has been read, however low."""
    return np.where(_spread(last)["cash_rate"] > 0, np.maximum(medians, LOWEST_CASH_RATE), medians)
