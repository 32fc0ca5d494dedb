"""The forecast that we lead with. Publishing, what-ifs, updates and the record all call it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from macro_assets.forecasting.forecast import Forecast, Forecaster, Shocks
from macro_assets.forecasting.model import Fitted, ForecastingModel
from macro_assets.forecasting.update.news import QUARTERLY_GROWTH, News, read_news
from macro_assets.forecasting.update.readings import Reading
from macro_assets.forecasting.variables import OUTCOMES
from macro_assets.inference.linear import Array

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

        by_rank = [{k: ranked(x.draws[k]) for k in OUTCOMES if k in x.draws} for x in forecasts]
        return replace(lead, draws={**lead.draws, **self._means(by_rank)})

    def forecaster(self, fits: Fits) -> Forecaster:
        own = [each.forecaster(fits[each.name]) for each in self.models]
        forecasts = [each() for each in own]
        pooled = self.combine(forecasts)

        def forecast(
            cash_rate: Array | None = None, shocks: Shocks = None, shock_delay: int = 0
        ) -> Forecast:
            if cash_rate is None and not shocks:
                return pooled
            return moved(pooled, forecasts[0], own[0](cash_rate, shocks, shock_delay))

        return forecast

    def news(self, fits: Fits, readings: Sequence[Reading]) -> News:
        """Update each model on the readings, and average what that does to them."""
        own = []
        for model in self.models:
            fit = fits[model.name]
            own.append(read_news(model.state(fit, model.forecaster(fit)()), readings))
        lead, names = own[0], (*OUTCOMES, QUARTERLY_GROWTH)

        def mean(parts: Sequence[Mapping[str, Array]]) -> dict[str, Array]:
            pooled = [{name: each[name] for name in names if name in each} for each in parts]
            return {**parts[0], **self._means(pooled)}

        expected = np.ma.masked_invalid([each.expected for each in own])
        shared = np.ma.filled(np.ma.average(expected, axis=0, weights=self.weights), np.nan)
        is_instrument = [each.indicator.variable == "cash_rate" for each in readings]
        return replace(
            lead,
            expected=np.where(is_instrument, lead.expected, shared),
            medians=mean([each.medians for each in own]),
            sd_before=mean([each.sd_before for each in own]),
            sd_after=mean([each.sd_after for each in own]),
        )

    def _means(self, by_model: Sequence[Mapping[str, Array]]) -> dict[str, Array]:
        """Weight each variable among the models that have it."""
        means = {}
        for name in dict.fromkeys(name for each in by_model for name in each):
            having = [
                (x[name], w) for x, w in zip(by_model, self.weights, strict=True) if name in x
            ]
            values, weights = zip(*having, strict=True)
            means[name] = np.average(values, axis=0, weights=weights)
        return means


def moved(pooled: Forecast, baseline: Forecast, scenario: Forecast) -> Forecast:
    """Shift the pooled forecast as far as a scenario shifts the lead model's median."""
    shifted = {
        name: pooled.draws[name] + scenario.median(name) - baseline.median(name)
        for name in OUTCOMES
        if name in scenario.draws
    }
    return replace(scenario, draws={**pooled.draws, **scenario.draws, **shifted})
