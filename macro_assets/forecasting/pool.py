"""The forecast that we lead with. Publishing, what-ifs, updates and the record all call it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from macro_assets.forecasting.forecast import Forecast, Forecaster, Shocks
from macro_assets.forecasting.model import Fitted, ForecastingModel
from macro_assets.forecasting.update.gaussian_state import GaussianState
from macro_assets.forecasting.update.news import QUARTERLY_GROWTH, News, read_news
from macro_assets.forecasting.update.readings import Reading
from macro_assets.forecasting.variables import OUTCOMES
from macro_assets.inference.linear import Array
from macro_assets.transforms.registry import sources_behind

POOLED = "pooled"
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
        """The source series that the models read, directly or through a transform."""
        return sources_behind(name for model in self.models for name in model.series)

    def combine(self, forecasts: Sequence[Forecast]) -> Forecast:
        """Average the models' forecasts by quantile, so that the median is the mean of theirs.

        The draws are in rank order in each quarter, so a row of them is not a path.
        """
        lead = forecasts[0]
        count = len(lead.draws["inflation"])

        def ranked(draws: Array) -> Array:
            if len(draws) == count:
                return np.sort(draws, axis=0)
            return np.quantile(draws, (np.arange(count) + 0.5) / count, axis=0)

        def mean(parts: Sequence[Mapping[str, Array]]) -> dict[str, Array]:
            by_rank = [{name: ranked(x[name]) for name in OUTCOMES if name in x} for x in parts]
            return {**parts[0], **self.means(by_rank)}

        nowcast = mean([each.nowcast for each in forecasts])
        return replace(lead, draws=mean([each.draws for each in forecasts]), nowcast=nowcast)

    def fitted(self, fits: Fits) -> "FittedPool":
        return FittedPool(self, fits)

    def means(self, by_model: Sequence[Mapping[str, Array]]) -> dict[str, Array]:
        """Weight each variable among the models that have it."""
        means = {}
        for name in dict.fromkeys(name for each in by_model for name in each):
            having = [
                (x[name], w) for x, w in zip(by_model, self.weights, strict=True) if name in x
            ]
            values, weights = zip(*having, strict=True)
            means[name] = np.average(values, axis=0, weights=weights)
        return means


@dataclass(frozen=True)
class FittedPool:
    """A fit of each model, with all that follows from them worked out once."""

    pool: Pool
    fits: Fits

    @property
    def lead(self) -> Fitted:
        return self.fits[self.pool.lead.name]

    @cached_property
    def _forecasters(self) -> list[Forecaster]:
        return [each.forecaster(self.fits[each.name]) for each in self.pool.models]

    @cached_property
    def _forecasts(self) -> list[Forecast]:
        return [each() for each in self._forecasters]

    @cached_property
    def _pooled(self) -> Forecast:
        return self.pool.combine(self._forecasts)

    @cached_property
    def _states(self) -> list[GaussianState]:
        pairs = zip(self.pool.models, self._forecasts, strict=True)
        return [model.state(self.fits[model.name], forecast) for model, forecast in pairs]

    def forecast(
        self, cash_rate: Array | None = None, shocks: Shocks = None, shock_delay: int = 0
    ) -> Forecast:
        if cash_rate is None and not shocks:
            return self._pooled
        scenario = self._forecasters[0](cash_rate, shocks, shock_delay)
        return moved(self._pooled, self._forecasts[0], scenario)

    def news(self, readings: Sequence[Reading]) -> News:
        """Update each model on the readings, and average what that does to them."""
        lead = read_news(self._states[0], readings)
        own = [lead, *(read_news(each, readings, lead.policy_effects) for each in self._states[1:])]
        names = (*OUTCOMES, QUARTERLY_GROWTH)

        def mean(parts: Sequence[Mapping[str, Array]]) -> dict[str, Array]:
            pooled = [{name: each[name] for name in names if name in each} for each in parts]
            return {**parts[0], **self.pool.means(pooled)}

        expected = np.ma.masked_invalid([each.expected for each in own])
        shared = np.ma.filled(np.ma.average(expected, axis=0, weights=self.pool.weights), np.nan)
        is_instrument = [each.indicator.variable == "cash_rate" for each in readings]
        return replace(
            lead,
            expected=np.where(is_instrument, lead.expected, shared),
            medians=mean([each.medians for each in own]),
            sd_before=mean([each.sd_before for each in own]),
            sd_after=mean([each.sd_after for each in own]),
        )


def moved(pooled: Forecast, baseline: Forecast, scenario: Forecast) -> Forecast:
    """Shift the pooled forecast as far as a scenario shifts the lead model's median."""
    shifted = {
        name: pooled.draws[name] + scenario.median(name) - baseline.median(name)
        for name in OUTCOMES
        if name in scenario.draws
    }
    return replace(
        scenario, draws={**pooled.draws, **scenario.draws, **shifted}, nowcast=pooled.nowcast
    )
