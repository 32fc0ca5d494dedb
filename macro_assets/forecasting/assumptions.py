"""The forecast given that some figures turn out a certain way.

Each draw is updated as it is on news: by the gain, times the figures less its own. The state is the
pool's, so surprises are measured from the pooled forecast, and assuming its median is no news.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from macro_assets.forecasting.forecast import PAST, Forecast
from macro_assets.forecasting.pool import floored
from macro_assets.forecasting.update.gaussian_state import (
    GaussianState,
    Key,
    centred_on,
    median_paths,
)
from macro_assets.forecasting.update.indicators import Reading
from macro_assets.forecasting.update.news import News, is_known, weights_of
from macro_assets.forecasting.variables import measured
from macro_assets.inference.linear import Array

Figures = Mapping[Key, float]
"""Each is the value of a variable, an estimate or a path, at a horizon."""
_SETTLED = 0.01
"""Points. A figure with less spread than this, given the others, cannot be assumed."""
_MET, _MOST_PASSES = 1e-11, 30


class SettledError(ValueError):
    """The figure at this place is published, follows from those before it, or is out of reach."""

    def __init__(self, place: int) -> None:
        super().__init__(place)
        self.place = place


def gains(state: GaussianState, readings: Sequence[Mapping[Key, float]]) -> Array:
    """Return what a point of surprise in each reading does to the mean, with the others held."""
    basis, triangle = np.linalg.qr(
        np.column_stack([state.root @ state.vector(x) for x in readings])
    )
    if (is_settled := np.abs(np.diag(triangle)) < _SETTLED).any():
        raise SettledError(int(is_settled.argmax()))
    return np.linalg.solve(triangle, basis.T @ state.root)


def on_set_path(state: GaussianState, horizons: Collection[int]) -> GaussianState:
    """Return the state with the cash rate set at these horizons, so that it answers nothing."""
    update = GaussianState.decided if state.policy_response else GaussianState.given
    for weights in ({("cash_rate", horizon): 1.0} for horizon in sorted(horizons)):
        state = update(state, weights, state.expected(weights))
    return state


def drawn_from(state: GaussianState, data: pd.DataFrame, forecast: Forecast, seed: int) -> Forecast:
    """Give a forecast that has no paths some Normal ones, from its model's state."""
    state = state.centred(median_paths(data, forecast))
    shape = len(forecast.draws["inflation"]), len(state.root)
    rows = state.mean + np.random.default_rng(seed).standard_normal(shape) @ state.root
    return forecast.on_paths(state.paths(rows))


def assuming(
    figures: Figures, state: GaussianState, data: pd.DataFrame, forecast: Forecast
) -> Forecast:
    """Condition every draw on the figures. `state` has the covariance of the forecast's paths."""
    gain = state.paths(gains(state, [weights_of(state, each) for each in figures]))
    surprises = np.median(_misses(figures, forecast.paths), axis=0)
    medians = median_paths(data, forecast)
    centre = {name: medians[name] + surprises @ gain[name] for name in medians.keys() & gain.keys()}
    for _ in range(2):  # inflation compounds, so one shift leaves its median 0.0001 out
        moved = forecast.on_paths(_meeting(figures, gain, forecast.paths))
        forecast = centred_on(centre, data, moved)
    return floored(forecast.on_paths(_meeting(figures, gain, forecast.paths)))


def _misses(figures: Figures, paths: Mapping[str, Array]) -> Array:
    """Return each figure less each draw's own, as [draw, figure]."""
    own = {name: measured(name, paths) for name, _ in figures}
    return np.column_stack([x - own[name][:, PAST - 1 + at] for (name, at), x in figures.items()])


def _meeting(
    figures: Figures, gain: Mapping[str, Array], paths: Mapping[str, Array]
) -> dict[str, Array]:
    """Update until the figures are met, since a rate that compounds is only nearly linear."""
    moved = dict(paths)
    for _ in range(_MOST_PASSES):
        misses = _misses(figures, moved)
        if np.abs(misses).max() < _MET:
            return moved
        moved |= {name: moved[name] + misses @ each for name, each in gain.items()}
    raise SettledError(int(np.abs(misses).max(axis=0).argmax()))


def quarters_completed(figures: Figures, state: GaussianState) -> int:
    """Count the quarters ahead that the figures would let the models be refitted through."""
    for weights in (weights_of(state, each) for each in figures):
        state = state.given(weights, state.expected(weights))
    last = max((horizon for _, horizon in figures), default=0)
    for ahead in range(1, last + 1):
        needed = [(name, ahead) for name in ("inflation_qq", "unemployment", "cash_rate")]
        if not all(is_known(state, each) for each in (*needed, ("gdp_growth_qq", ahead - 1))):
            return ahead - 1
    return last


def as_refitted(figures: Figures, news: News, origin: pd.Period, quarters: int) -> list[Reading]:
    """Add the figures that complete some quarters to the readings, as a refit would take them all.

    Each model is then surprised in its own way, and those quarters' cash rates are evidence.
    """
    state, found = news.state, []
    for each in news.readings:
        if not each.is_decision or each.period.asfreq("Q") > origin + quarters:
            found.append(each)
        elif each.weights[max(each.weights)] == 1:  # a part of a quarter gives way to the whole
            found.append(replace(each, is_decision=False))
    weights = [weights_of(state, each) for each in figures]
    met = _meeting(figures, state.paths(gains(state, weights)), state.paths(state.mean[None]))
    for ((name, horizon), figure), own in zip(figures.items(), weights, strict=True):
        value = sum(size * met[path][0, PAST - 1 + at] for (path, at), size in own.items())
        found.append(Reading(name, origin + horizon, own, value, figure))
    return found
