"""The forecast that we lead with. Publishing, what-ifs, updates and the record all call it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from macro_assets.forecasting.forecast import Forecast, Forecaster, Shocks
from macro_assets.forecasting.inputs import MAY_BE_LATE
from macro_assets.forecasting.model import Fitted, ForecastingModel
from macro_assets.forecasting.rows import bands
from macro_assets.forecasting.update.gaussian_state import GaussianState
from macro_assets.forecasting.update.indicators import Reading
from macro_assets.forecasting.update.news import News, read_news
from macro_assets.forecasting.variables import OUTCOMES
from macro_assets.inference.linear import Array
from macro_assets.transforms.registry import sources_behind

POOLED = "pooled"
_SAME = 1e-9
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

    def combine(self, forecasts: Sequence[Forecast]) -> Forecast:
        """Average the models' forecasts by quantile, so that the median is the mean of theirs.

        In each quarter the draws are put in the lead model's order, so that a row is a path.
        """
        lead = forecasts[0]
        count = len(lead.draws["inflation"])

        def ranked(draws: Array) -> Array:
            if len(draws) == count:
                return np.sort(draws, axis=0)
            return np.quantile(draws, (np.arange(count) + 0.5) / count, axis=0)

        def mean(parts: Sequence[Mapping[str, Array]]) -> dict[str, Array]:
            by_rank = [{name: ranked(x[name]) for name in OUTCOMES if name in x} for x in parts]
            pooled = dict(parts[0])
            for name, ordered in self.means(by_rank).items():
                order = np.argsort(parts[0].get(name, ordered), axis=0)
                pooled[name] = np.take_along_axis(ordered, np.argsort(order, axis=0), axis=0)
            return _built_on(pooled, parts[0], lambda draws: np.median(draws, axis=0))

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

    def outcomes(self, by_model: Sequence[Mapping[str, Array]]) -> dict[str, Array]:
        """Weight the variables that are pooled, and take the rest from the lead model."""
        pooled = [{name: each[name] for name in OUTCOMES if name in each} for each in by_model]
        return {**by_model[0], **self.means(pooled)}

    def centres(self, by_model: Sequence[Mapping[str, Array]]) -> dict[str, Array]:
        """Pool medians, or changes in them."""
        return _built_on(self.outcomes(by_model), by_model[0], lambda each: each)


def _built_on(
    pooled: Mapping[str, Array], lead: Mapping[str, Array], centre: Callable[[Array], Array]
) -> dict[str, Array]:
    """Move a variable such as headline inflation as far as pooling moved what it builds on."""
    moved = {
        name: pooled[name] + centre(pooled[each.builds_on]) - centre(lead[each.builds_on])
        for name, each in OUTCOMES.items()
        if each.builds_on and name in lead
    }
    return {**pooled, **moved}


@dataclass(frozen=True)
class Simulated:
    """This is the slow work that follows from the fits alone, and so may be cached."""

    forecasts: list[Forecast]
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
    def _lead_forecaster(self) -> Forecaster:
        return self.pool.lead.forecaster(self.lead)

    @cached_property
    def forecasts(self) -> list[Forecast]:
        if self.kept:
            return self.kept.forecasts
        others = (each.forecaster(self.fits[each.name])() for each in self.pool.models[1:])
        return [self._lead_forecaster(), *others]

    @cached_property
    def states(self) -> list[GaussianState]:
        if self.kept:
            return self.kept.states
        pairs = zip(self.pool.models, self.forecasts, strict=True)
        return [model.state(self.fits[model.name], forecast) for model, forecast in pairs]

    @cached_property
    def history(self) -> dict[str, dict[str, Array]]:
        """The median and bands of each estimate, in each quarter that was fitted."""
        if self.kept:
            return self.kept.history
        return {name: bands(draws) for name, draws in self.lead.estimates().items()}

    @cached_property
    def _pooled(self) -> Forecast:
        return self.pool.combine(self.forecasts)

    def forecast(
        self, cash_rate: Array | None = None, shocks: Shocks = None, shock_delay: int = 0
    ) -> Forecast:
        if cash_rate is None and not shocks:
            return self._pooled
        scenario = self._lead_forecaster(cash_rate, shocks, shock_delay)
        return moved(self._pooled, self.forecasts[0], scenario)

    def news(self, readings: Sequence[Reading]) -> News:
        """Update each model on the readings, and average what that does to them."""
        lead = read_news(self.states[0], readings)
        own = [lead, *(read_news(each, readings, lead.policy_effects) for each in self.states[1:])]
        expected = np.ma.masked_invalid([each.expected for each in own])
        shared = np.ma.filled(np.ma.average(expected, axis=0, weights=self.pool.weights), np.nan)
        sd_after = self.pool.outcomes([each.sd_after for each in own])
        is_instrument = [each.indicator.variable == "cash_rate" for each in readings]
        return replace(
            lead,
            expected=np.where(is_instrument, lead.expected, shared),
            medians=self._from_own_medians(self.pool.centres([x.medians for x in own]), sd_after),
            sd_before=self.pool.outcomes([each.sd_before for each in own]),
            sd_after=sd_after,
            states=[each.states[0] for each in own],
        )

    def _from_own_medians(
        self, medians: Mapping[str, Array], spreads: Mapping[str, Array]
    ) -> dict[str, Array]:
        """Start each quarterly rate from its own median, until the reading that settles it.

        The states start from the year-ended medians, whose differences are rougher.
        """
        moved = dict(medians)
        for name in (x for x in medians if x in OUTCOMES and OUTCOMES[x].is_quarterly):
            rows, pooled = medians[name], self._pooled
            own = np.append(np.median(pooled.nowcast[name]), pooled.median(name))
            is_final = (np.abs(rows - rows[-1]) < _SAME) & (spreads[name] == 0)
            moved[name] = np.where(is_final, rows, rows + own - rows[0])
        return moved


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
