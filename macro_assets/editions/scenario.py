"""The forecast that follows from a path, shocks and assumed figures, taken in that order."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from macro_assets.common.errors import InputError
from macro_assets.editions.forecast_request import HOLD, MARKET, Parsed, WhatIf
from macro_assets.forecasting.assumptions import SettledError, conditional
from macro_assets.forecasting.forecast import (
    HORIZON,
    LOWEST_CASH_RATE,
    PRODUCTIVITY,
    Forecast,
    Forecaster,
)
from macro_assets.forecasting.pool import FittedPool
from macro_assets.forecasting.update.indicators import Reading
from macro_assets.forecasting.update.news import News
from macro_assets.inference.linear import Array

_WIDEST_USUAL_MOVE = 3.0
_FAR_OUTSIDE = 2.58
"""Standard deviations, which a figure passes once in a hundred."""
Assumed = Mapping[tuple[str, pd.Period], float]


@dataclass(frozen=True)
class Start:
    """This is the forecast before any what-if, with what is needed to move it."""

    fitted: FittedPool
    ahead: Forecaster
    now: float
    """The cash rate in force."""
    settled: int = 0
    """The quarters ahead whose cash rate is already known."""
    readings: Callable[[], Sequence[Reading]] = tuple
    """It returns the figures that have come since the fits."""
    productivity: float | None = None

    @property
    def origin(self) -> pd.Period:
        return self.fitted.lead.data.index[-1]

    @cached_property
    def news(self) -> News:
        return self.fitted.news(self.readings())

    def is_published(self, variable: str, quarter: pd.Period) -> bool:
        horizon, spreads = (quarter - self.origin).n, self.news.sd_after
        is_covered = variable in spreads and horizon <= HORIZON
        return horizon < 0 or (is_covered and not spreads[variable][horizon])


def scenario(
    start: Start, question: WhatIf, market: Callable[[], Array], assumed: Assumed | None = None
) -> tuple[Forecast, list[str]]:
    """Return the forecast, and any cautions. `assumed` replaces the question's own assumptions."""
    asked = question.parsed()
    assumed = asked.assumed if assumed is None else assumed
    for variable, quarter in assumed:
        _require_open(start, variable, quarter)
    rates = _rates(start, asked, market)
    for (variable, quarter), value in assumed.items():
        if variable == "cash_rate":  # an act of policy, like any path
            rates[(quarter - start.origin).n - 1] = value
    shocks = dict(asked.shocks)
    if question.productivity is not None:
        if start.productivity is None:
            raise InputError(
                "Productivity can be set only on an edition whose sources have the adult "
                "population (A84423091W) and hours worked. Add them, and run `macro update`."
            )
        shocks[PRODUCTIVITY] = question.productivity - start.productivity
    is_set = ~np.isnan(rates)
    forecast = start.ahead(rates if is_set.any() else None, shocks)
    cautions = _rate_cautions(rates, start.ahead()) if is_set.any() else []
    if figures := {key: value for key, value in assumed.items() if key[0] != "cash_rate"}:
        held = [1 + int(at) for at in np.flatnonzero(is_set) if at >= start.settled]
        forecast, far = _given(start, forecast, figures, held)
        cautions += far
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


def _require_open(start: Start, variable: str, quarter: pd.Period) -> None:
    if variable not in start.news.medians:
        raise InputError(f"This forecast has no {variable} to assume. `macro run` may add it.")
    if quarter > (last := start.origin + HORIZON):
        raise InputError(
            f"The forecast ends in {last}, before {quarter}. Assume an earlier quarter."
        )
    if start.is_published(variable, quarter):
        raise InputError(
            f"{variable} for {quarter} is already known. Assume a later quarter, or try a revised "
            "figure with `macro update --dry-run`."
        )


def _given(
    start: Start, forecast: Forecast, assumed: Assumed, held: Sequence[int]
) -> tuple[Forecast, list[str]]:
    figures = [(variable, (quarter - start.origin).n) for variable, quarter in assumed]
    try:
        found = conditional(start.fitted.pool, start.news.states, figures, held)
    except SettledError as error:
        variable, quarter = list(assumed)[error.place]
        raise InputError(
            f"{variable} for {quarter} follows from what is published and your other assumptions. "
            "Leave it out."
        ) from None
    medians = np.array(
        [
            forecast.median(x)[ahead - 1] if ahead else start.news.medians[x][-1, 0]
            for x, ahead in figures
        ]
    )
    surprises = np.array(list(assumed.values())) - medians
    cautions = [
        f"{variable} of {value:g} in {quarter} is far outside the forecast's band: {size:.1f} "
        f"standard deviations from {median:.2f}. Check it, since the model answers in proportion."
        for ((variable, quarter), value), median, size in zip(
            assumed.items(), medians, np.abs(surprises) / found.spreads, strict=True
        )
        if size > _FAR_OUTSIDE
    ]
    return found.adjustment(surprises).applied(forecast), cautions


def _rate_cautions(rates: Array, usual: Forecast) -> list[str]:
    cautions = []
    if np.nanmin(rates) < LOWEST_CASH_RATE:
        cautions.append(f"The cash rate goes below {LOWEST_CASH_RATE:.2f}%, where it has not been.")
    if np.nanmax(np.abs(rates - usual.median("cash_rate"))) > _WIDEST_USUAL_MOVE:
        cautions.append("A path over 300bp from the model's own stretches a linear model.")
    return cautions
