"""The forecast that follows from a path, shocks and assumed figures, taken in that order."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from macro_assets.common.errors import InputError
from macro_assets.editions.forecast_request import HOLD, MARKET, RULE, Assumed, Parsed, WhatIf
from macro_assets.forecasting import assumptions
from macro_assets.forecasting.assumptions import Figures, SettledError
from macro_assets.forecasting.forecast import (
    HORIZON,
    LOWEST_CASH_RATE,
    NO_SPREAD,
    PAST,
    PRODUCTIVITY,
    Forecast,
    LazyDraws,
    Shocks,
)
from macro_assets.forecasting.pool import FittedPool, PooledForecaster
from macro_assets.forecasting.risks import downturn_risks
from macro_assets.forecasting.update.gaussian_state import GaussianState
from macro_assets.forecasting.update.news import is_known, weights_of
from macro_assets.forecasting.variables import ESTIMATES, can_measure, from_paths, measured
from macro_assets.inference.linear import Array

_WIDEST_USUAL_MOVE = 3.0
_FAR_OUTSIDE = 2.58
"""Standard deviations, which a figure passes once in a hundred."""


@dataclass(frozen=True)
class Start:
    """This is the forecast before any what-if, with what is needed to move it."""

    forecaster: PooledForecaster
    now: float
    """The cash rate in force."""
    productivity: float | None = None
    published: Mapping[str, Array] = field(default_factory=dict)
    """An edition's medians. They differ from the forecaster's where a figure is out and rounded,
    or where another release made the edition."""

    @property
    def fitted(self) -> FittedPool:
        return self.forecaster.fitted

    @property
    def origin(self) -> pd.Period:
        return self.fitted.lead.data.index[-1]

    @property
    def settled(self) -> int:
        return self.forecaster.settled

    @property
    def state(self) -> GaussianState:
        return self.forecaster.state

    def ahead(
        self, cash_rate: Array | None = None, shocks: Shocks = None, shock_delay: int = 0
    ) -> Forecast:
        return self.as_published(self.forecaster(cash_rate, shocks, shock_delay))

    @cached_property
    def _gaps(self) -> dict[str, Array]:
        own = self.forecaster()
        return {k: x - own.median(k) for k, x in self.published.items() if k in own.draws}

    def as_published(self, forecast: Forecast) -> Forecast:
        """Measure its variables from the edition's medians, but for those that a what-if sets."""
        baseline = self.forecaster().draws

        def moved(name: str) -> Array:
            draws = forecast.draws[name]
            if name not in self._gaps:
                return draws
            is_set = (draws.std(0) < NO_SPREAD) & (baseline[name].std(0) > NO_SPREAD)
            return draws + np.where(is_set, 0, self._gaps[name])

        return replace(forecast, draws=LazyDraws(forecast.draws, moved))

    def risks(self, forecast: Forecast) -> dict[str, float]:
        """Return `p_recession` and `p_unemployment_rise`, for any forecast from this start."""
        return downturn_risks(forecast, self.fitted.lead.data)

    def redrawn(self, seed: int) -> Self:
        """Return the same start with other random shocks. Seed 0 has those that were published."""
        if not seed:
            return self
        return replace(self, forecaster=replace(self.forecaster, fitted=self.fitted.redrawn(seed)))

    def on_rule(self) -> Self:
        """Return the same start without market prices."""
        rule = self.forecaster.on_rule
        published = {name: rule().median(name) + gap for name, gap in self._gaps.items()}
        return replace(self, forecaster=rule, published=published)

    def has(self, name: str) -> bool:
        return can_measure(name, {path for path, _ in self.state.keys})

    def is_published(self, name: str, quarter: pd.Period | None) -> bool:
        horizon = self.horizon_of(quarter)
        is_covered = self.has(name) and 0 <= horizon <= HORIZON
        return horizon < 0 or (is_covered and is_known(self.state, (name, horizon)))

    def horizon_of(self, quarter: pd.Period | None) -> int:
        return 0 if quarter is None else int((quarter - self.origin).n)

    def quarters_completed(self, figures: Figures) -> int:
        """Count the quarters that these figures would let an edition be refitted through."""
        if not figures or len(self.fitted.fits) == 1:
            return 0
        return assumptions.quarters_completed(figures, self.state)

    def figures(self, assumed: Assumed) -> Figures:
        return {(name, self.horizon_of(quarter)): x for (name, quarter), x in assumed.items()}


def scenario(
    start: Start, question: WhatIf, market: Callable[[], Array], assumed: Assumed | None = None
) -> tuple[Forecast, list[str]]:
    """Return the forecast, and any cautions. `assumed` replaces the question's own assumptions."""
    asked = question.parsed()
    start = start.on_rule() if asked.path == RULE else start
    assumed = asked.assumed if assumed is None else assumed
    for name, quarter in assumed:
        _require_open(start, name, quarter)
    if len(figures := start.figures(assumed)) < len(assumed):
        raise InputError(f"--assume gives an estimate for {start.origin} twice. Give it once.")
    rates = _rates(start, asked, market)
    for (name, horizon), value in figures.items():
        if name == "cash_rate":  # an act of policy, like any path
            rates[horizon - 1] = value
    shocks = dict(asked.shocks)
    if question.productivity is not None:
        if start.productivity is None:
            raise InputError(
                "Productivity can be set only on an edition whose sources have the adult "
                "population (A84423091W) and hours worked. Add them, and run `macro update`."
            )
        shocks[PRODUCTIVITY] = question.productivity - start.productivity
    path = None if np.isnan(rates).all() else rates
    cautions = [] if path is None else _rate_cautions(path, start.ahead())
    if all(name == "cash_rate" for name, _ in figures):
        return start.ahead(path, shocks), cautions
    forecast, far = _given(start, path, shocks, figures)
    shown = from_paths(forecast.paths, HORIZON, [name for name, _ in figures])
    return start.as_published(replace(forecast, draws={**forecast.draws, **shown})), cautions + far


def _given(
    start: Start, path: Array | None, shocks: Shocks, figures: Figures
) -> tuple[Forecast, list[str]]:
    forecaster, fit = start.forecaster, start.fitted.lead
    forecast = forecaster(path, shocks)
    if not forecast.paths:
        forecast = assumptions.drawn_from(start.state, fit.data, forecast, fit.seed)
    cautions = list(_figure_cautions(figures, _held(forecaster, path), forecast))
    if last := start.quarters_completed(figures):
        whole = {k: x for k, x in figures.items() if k[1] <= last and k[0] not in ESTIMATES}
        with _naming(whole, start.origin):
            readings = assumptions.as_refitted(whole, forecaster.news, start.origin, last)
        forecaster = start.fitted.given(readings, forecaster.market)
        forecast = forecaster(path, shocks)
        figures = {key: x for key, x in figures.items() if key not in whole}
    if figures := {key: x for key, x in figures.items() if key[0] != "cash_rate"}:
        with _naming(figures, start.origin):
            forecast = assumptions.assuming(figures, _held(forecaster, path), fit.data, forecast)
    return forecast, cautions


def _rates(start: Start, asked: Parsed, market: Callable[[], Array]) -> Array:
    """Return the cash rate in each quarter ahead, with NaN where the model sets it."""
    rates = np.full(HORIZON, np.nan)
    if asked.path == MARKET:
        rates = market().copy()
    elif asked.path == HOLD:
        rates[start.settled if asked.rates else 0 :] = asked.rates[-1] if asked.rates else start.now
    given = asked.rates[: HORIZON - start.settled]
    rates[start.settled : start.settled + len(given)] = given
    if asked.move is None:
        return rates
    return (start.ahead().median("cash_rate") if np.isnan(rates).all() else rates) + asked.move


def _held(forecaster: PooledForecaster, path: Array | None) -> GaussianState:
    """Return its state, with the cash rate answering nothing in the quarters that a path sets."""
    ahead = range(forecaster.settled, HORIZON)
    horizons = [1 + at for at in ahead if path is not None and not np.isnan(path[at])]
    return assumptions.on_set_path(forecaster.state, horizons)


def _require_open(start: Start, name: str, quarter: pd.Period | None) -> None:
    if not start.has(name):
        raise InputError(f"This forecast has no {name} to assume. `macro run` may add it.")
    if start.horizon_of(quarter) > HORIZON:
        last = start.origin + HORIZON
        raise InputError(
            f"The forecast ends in {last}, before {quarter}. Assume an earlier quarter."
        )
    if name in ESTIMATES and start.horizon_of(quarter) < 0:
        raise InputError(
            f"{name} can be assumed from {start.origin}, the last quarter that was fitted, and not "
            f"in {quarter}. Leave the quarter out to mean that one."
        )
    if start.is_published(name, quarter):
        raise InputError(
            f"{name} for {quarter} is already known. Assume a later quarter, or try a revised "
            "figure with `macro update --dry-run`."
        )


@contextmanager
def _naming(figures: Figures, origin: pd.Period) -> Iterator[None]:
    """Say which of the figures cannot be assumed, if one cannot."""
    try:
        yield
    except SettledError as error:
        name, horizon = list(figures)[error.place]
        raise InputError(
            f"{name} for {origin + horizon} follows from what is published and your other "
            "assumptions. Leave it out."
        ) from None


def _figure_cautions(figures: Figures, state: GaussianState, forecast: Forecast) -> Iterator[str]:
    for (name, horizon), value in figures.items():
        median = np.median(measured(name, forecast.paths)[:, PAST - 1 + horizon])
        sd = state.sd(weights_of(state, (name, horizon)))
        if sd > NO_SPREAD and (size := abs(value - median) / sd) > _FAR_OUTSIDE:
            yield (
                f"{name} of {value:g} in {forecast.origin + horizon} is far outside the forecast's "
                f"band: {size:.1f} standard deviations from {median:.2f}. Check it, since the "
                "model answers in proportion."
            )


def _rate_cautions(rates: Array, usual: Forecast) -> list[str]:
    cautions = []
    if np.nanmin(rates) < LOWEST_CASH_RATE:
        cautions.append(f"The cash rate goes below {LOWEST_CASH_RATE:.2f}%, where it has not been.")
    if np.nanmax(np.abs(rates - usual.median("cash_rate"))) > _WIDEST_USUAL_MOVE:
        cautions.append("A path over 300bp from the model's own stretches a linear model.")
    return cautions
