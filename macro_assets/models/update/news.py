"""Taking the readings one at a time, so that their effects sum to the whole change."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from macro_assets.inference.linear import Array
from macro_assets.models.forecasts.forecast import year_ended
from macro_assets.models.forecasts.pooling import POOLED
from macro_assets.models.outlook.economy import STATES
from macro_assets.models.outlook.projection import LOWEST_CASH_RATE
from macro_assets.models.update.gaussian_state import PAST, GaussianState
from macro_assets.models.update.readings import Reading

QUARTERLY_GROWTH = "gdp_growth_qq"
_POOLED_READINGS = ("inflation", "unemployment", "log_gdp", "ulc_inflation")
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
        """The spread after, over the spread before."""
        before, after = self.sd_before[variable], self.sd_after[variable]
        return np.divide(after, before, out=np.ones_like(after), where=before > 0)


def take_in_turn(
    belief: GaussianState, readings: Sequence[Reading]
) -> tuple[list[GaussianState], Array]:
    """The belief before any reading and after each, and what each was expected to be."""
    beliefs, expected = [belief], np.full(len(readings), np.nan)
    for place, reading in enumerate(readings):
        if reading.errors and not belief.covers(reading.errors[0]):
            belief = belief.with_errors(*reading.errors)
        if belief.covers(reading.weights):
            expected[place] = belief.expected(reading.weights)
            if reading.restates:
                belief = belief.moved(reading.restates)
            else:
                belief = belief.given(reading.weights, reading.value)
        beliefs.append(belief)
    return beliefs, expected


def read_news(belief: GaussianState, readings: Sequence[Reading]) -> News:
    beliefs, expected = take_in_turn(belief, readings)
    medians = _reported(belief, np.array([each.mean[: len(belief.keys)] for each in beliefs]))
    medians["cash_rate"] = _floored(medians["cash_rate"], beliefs[-1])
    return News(readings, expected, medians, _spread(belief), _spread(beliefs[-1]))


def pooled_news(outlook: News, var: News) -> News:
    """The mean of the two where the forecast is pooled, and elsewhere the outlook's."""

    def mean(ours: Mapping[str, Array], theirs: Mapping[str, Array]) -> dict[str, Array]:
        pooled = {name: (ours[name] + theirs[name]) / 2 for name in (*POOLED, QUARTERLY_GROWTH)}
        return {**ours, **pooled}

    shared = [each.indicator.variable in _POOLED_READINGS for each in outlook.readings]
    both = np.where(np.isnan(outlook.expected), var.expected, (outlook.expected + var.expected) / 2)
    return replace(
        outlook,
        expected=np.where(shared, both, outlook.expected),
        medians=mean(outlook.medians, var.medians),
        sd_before=mean(outlook.sd_before, var.sd_before),
        sd_after=mean(outlook.sd_after, var.sd_after),
    )


def _reported(belief: GaussianState, rows: Array) -> dict[str, Array]:
    paths = belief.paths(rows, ("inflation", "unemployment", "log_gdp", "cash_rate", *STATES))
    gdp = paths["log_gdp"]
    ahead = year_ended(paths, gdp.shape[1] - PAST)
    ahead[QUARTERLY_GROWTH] = 100 * np.expm1(np.diff(gdp)[:, PAST - 1 :] / 100)
    # In the vintage's own quarter these are data, and no part of an update.
    reported = {name: np.pad(each, ((0, 0), (1, 0))) for name, each in ahead.items()}
    reported |= {name: paths[name][:, PAST - 1 :] for name in STATES if name in paths}
    if "trend_growth" in reported:
        reported["potential_growth"] = 4 * reported.pop("trend_growth")
    return reported


def _spread(belief: GaussianState) -> dict[str, Array]:
    centre = _reported(belief, belief.mean[None])
    nearby = _reported(belief, belief.mean + _SMALL_STEP * belief.root)
    spreads = {
        name: np.linalg.norm(nearby[name] - centre[name], axis=0) / _SMALL_STEP for name in centre
    }
    return {name: np.where(each < _NO_SPREAD, 0.0, each) for name, each in spreads.items()}


def _floored(medians: Array, last: GaussianState) -> Array:
    """As in the vintage's forecast. A rate that has been read stands, however low."""
    return np.where(_spread(last)["cash_rate"] > 0, np.maximum(medians, LOWEST_CASH_RATE), medians)
