"""The forecast that we lead with. Editions, what-ifs and the record all call `FittedPool.given`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from macro_assets.forecasting.forecast import (
    LOWEST_CASH_RATE,
    NO_SPREAD,
    PAST,
    Forecast,
    Forecaster,
    Shocks,
)
from macro_assets.forecasting.inputs import MAY_BE_LATE
from macro_assets.forecasting.model import Fitted, ForecastingModel
from macro_assets.forecasting.rows import bands
from macro_assets.forecasting.update.averaging import average_mean, average_state
from macro_assets.forecasting.update.gaussian_state import GaussianState, centred_on
from macro_assets.forecasting.update.indicators import CASH_RATE, Reading
from macro_assets.forecasting.update.market_evidence import with_market
from macro_assets.forecasting.update.news import News, take_in_turn
from macro_assets.inference.linear import Array
from macro_assets.inference.seeds import derive_seed
from macro_assets.transforms.registry import sources_behind

POOLED = "pooled"
POOLED_RULE = "pooled_rule"
"""The record has this name for the pool without market prices."""
Fits = Mapping[str, Fitted]


@dataclass(frozen=True)
class Pool:
    models: tuple[ForecastingModel, ...]
    weights: tuple[float, ...]

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(each.name for each in self.models)

    @property
    def lead(self) -> ForecastingModel:
        """The first model is structural. It alone gives the cash rate, the unobserved estimates,
        and the effects of a path or a shock, since the others cannot tell cause from effect."""
        return self.models[0]

    @property
    def sources(self) -> list[str]:
        """The source series that the models wait for, directly or through a transform."""
        read = sources_behind(name for model in self.models for name in model.series)
        return [name for name in read if name not in MAY_BE_LATE]

    def fitted(self, fits: Fits) -> "FittedPool":
        return FittedPool(self, fits)


@dataclass(frozen=True)
class Simulated:
    """This is the slow work that follows from the fits alone, and so may be cached."""

    paths: Mapping[str, Array]
    """The lead model's."""
    states: list[GaussianState]
    history: dict[str, dict[str, Array]]


@dataclass(frozen=True)
class FittedPool:
    """A fit of each model, with all that follows from them worked out once."""

    pool: Pool
    fits: Fits
    kept: Simulated | None = None

    @property
    def lead(self) -> Fitted:
        return self.fits[self.pool.lead.name]

    @cached_property
    def lead_forecaster(self) -> Forecaster:
        return self.pool.lead.forecaster(self.lead)

    @cached_property
    def lead_forecast(self) -> Forecast:
        if self.kept:
            return Forecast.from_paths(self.lead.data.index[-1], self.kept.paths, self.lead.horizon)
        return self.lead_forecaster()

    @cached_property
    def states(self) -> list[GaussianState]:
        if self.kept:
            return self.kept.states
        others = ((model, self.fits[model.name]) for model in self.pool.models[1:])
        return [
            self.pool.lead.state(self.lead, self.lead_forecast),
            *(model.state(fit, model.forecaster(fit)()) for model, fit in others),
        ]

    @cached_property
    def history(self) -> dict[str, dict[str, Array]]:
        """The median and bands of each estimate, in each quarter that was fitted."""
        if self.kept:
            return self.kept.history
        return {name: bands(draws) for name, draws in self.lead.estimates().items()}

    def redrawn(self, seed: int) -> "FittedPool":
        """Return the same states, with other random shocks in the paths, and no history."""
        lead = replace(self.lead, seed=derive_seed(self.lead.seed, "draws", seed))
        kept = Simulated(self.pool.lead.forecaster(lead)().paths, self.states, {})
        fits = {**self.fits, self.pool.lead.name: lead}
        return FittedPool(self.pool, fits, kept if kept.paths else None)

    def news(self, readings: Sequence[Reading]) -> News:
        """Update each model's state on the readings, and average them."""
        lead, by_lead = take_in_turn(self.states[0].tracking(), readings)
        others = [take_in_turn(each, readings, lead) for each in self.states[1:]]
        steps = list(zip(lead, *(states for states, _ in others), strict=True))
        weights = self.pool.weights
        expected = np.ma.masked_invalid([by_lead, *(own for _, own in others)])
        shared = np.ma.filled(np.ma.average(expected, axis=0, weights=weights), np.nan)
        is_instrument = [each.series == CASH_RATE for each in readings]
        state = average_state(steps[-1], weights)
        return News(
            readings,
            np.where(is_instrument, by_lead, shared),
            [average_mean(each, weights, state.keys) for each in steps],
            state,
            lead[-1],
        )

    def given(
        self, readings: Sequence[Reading], market: pd.Series | None = None
    ) -> "PooledForecaster":
        """`market` has the points by which market prices move the cash rate, by quarter."""
        return PooledForecaster(self, self.news(readings), market)

    @cached_property
    def forecast(self) -> "PooledForecaster":
        """This forecasts from the fits alone."""
        return self.given([])


@dataclass(frozen=True)
class PooledForecaster:
    """Each of the lead model's draws is updated on the news and pooled, just as the state was."""

    fitted: FittedPool
    news: News
    market: pd.Series | None = None

    @cached_property
    def state(self) -> GaussianState:
        if self.market is None:
            return self.news.state
        return with_market(self.news.state, self.market, self.fitted.lead.data.index[-1])

    @cached_property
    def on_rule(self) -> "PooledForecaster":
        """This forecasts without market prices."""
        return self if self.state is self.news.state else replace(self, market=None)

    @cached_property
    def _unfloored(self) -> Forecast:
        fitted, state = self.fitted, self.state
        own, before = fitted.lead_forecast, fitted.states[0]
        assert state.transfer is not None
        deviations = before.rows(own.paths) - before.mean
        random = np.random.default_rng(derive_seed(fitted.lead.seed, "errors", own.origin))
        count, sources = len(deviations), len(state.transfer) - len(before.keys)
        half = random.standard_normal((sources, (count + 1) // 2)).T
        errors = np.vstack([half, -half])[:count]  # mirrored, as the shocks are
        # Cached paths lie differently in memory, and must give the same last digits.
        deviations = np.ascontiguousarray(np.hstack([deviations, errors])) @ state.transfer
        deviations[:, deviations.std(axis=0) < NO_SPREAD] = 0  # so a known figure has no band
        centre = {name: path[0] for name, path in state.paths(state.mean[None]).items()}
        pooled = own.on_paths(state.paths(state.mean + deviations))
        return centred_on(centre, fitted.lead.data, pooled)

    @cached_property
    def _baseline(self) -> Forecast:
        return floored(self._unfloored)

    @property
    def settled(self) -> int:
        """The quarters ahead whose cash rate is already known."""
        state, ahead = self.news.state, range(1, self.fitted.lead.horizon + 1)
        keys = (("cash_rate", horizon) for horizon in ahead)
        return sum(key in state.places and state.sd({key: 1}) < NO_SPREAD for key in keys)

    def __call__(
        self, cash_rate: Array | None = None, shocks: Shocks = None, shock_delay: int = 0
    ) -> Forecast:
        """Add what a path and shocks do to each draw in the lead model, after settled quarters."""
        if len(self.fitted.fits) == 1 and not self.news.readings and self.market is None:
            return self.fitted.lead_forecaster(cash_rate, shocks, shock_delay)
        if cash_rate is None and not shocks:
            return self._baseline
        paths, own = self._unfloored.paths, self.fitted.lead_forecast.paths
        if cash_rate is not None:
            # The model is linear, and the update obeys all its equations, so the two simply add.
            cash_rate = cash_rate - (paths["cash_rate"] - own["cash_rate"])[:, PAST:]
            cash_rate[:, : self.settled] = np.nan
        changed = self.fitted.lead_forecaster(cash_rate, shocks, self.settled + shock_delay).paths
        moved = {name: paths[name] + (changed[name] - own[name]) for name in own}
        return floored(self._unfloored.on_paths(moved))


def floored(forecast: Forecast) -> Forecast:
    """Apply the cash rate's floor, except to a rate that is known or imposed, however low."""
    if (rate := forecast.paths.get("cash_rate")) is None:
        return forecast
    is_open = rate.std(axis=0) > NO_SPREAD
    rate = np.where(is_open, np.maximum(rate, LOWEST_CASH_RATE), rate[0].round(12))
    return forecast.on_paths({"cash_rate": rate})
