"""Each model's forecast at one origin, by the code that makes today's."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from macro_assets.common.errors import MacroError
from macro_assets.forecasting.backtest.fitting import ShortFitter
from macro_assets.forecasting.backtest.known_data import KnownData
from macro_assets.forecasting.backtest.scores import FIRST_ESTIMATES, HORIZON, LEVELS, outcomes
from macro_assets.forecasting.forecast import Forecast
from macro_assets.forecasting.model import Fitted, ForecastingModel
from macro_assets.forecasting.pool import POOLED, POOLED_RULE, FittedPool, Pool, PooledForecaster
from macro_assets.forecasting.rows import bands
from macro_assets.forecasting.update.market_evidence import market_shifts, two_year_path
from macro_assets.forecasting.update.readings import readings_since
from macro_assets.forecasting.variables import VARIABLES
from macro_assets.inference.linear import Array
from macro_assets.inference.seeds import derive_seed
from macro_assets.sources.cash_rate import cash_rate_now
from macro_assets.sources.catalog import CASH_RATES


@dataclass(frozen=True)
class OriginForecast:
    forecast: Forecast
    estimates: Mapping[str, Array]
    """Draws of what is unobserved, in the origin's own quarter."""
    fit: Fitted | None = None
    """A forecasting model's, for the pool."""


@dataclass(frozen=True)
class BacktestModel:
    name: str
    forecast: Callable[[KnownData, ShortFitter, int], OriginForecast]
    """It takes what was known, the means of fitting, and a seed."""


def backtest_model(model: ForecastingModel, settings: Any) -> BacktestModel:
    return BacktestModel(model.name, partial(_refit_and_forecast, model, settings))


def _refit_and_forecast(
    model: ForecastingModel, settings: Any, known: KnownData, fitter: ShortFitter, seed: int
) -> OriginForecast:
    data = model.inputs(known.series, settings.start, known.origin)
    posterior = fitter.fit(model.name, model.declare(data, settings, model.name), seed)
    fit, paths = Fitted(data, posterior, seed + 1), posterior.pooled_paths()
    estimated = FIRST_ESTIMATES if paths.keys() >= set(FIRST_ESTIMATES) else ()
    return OriginForecast(model.forecaster(fit)(), {x: paths[x][:, -1] for x in estimated}, fit)


def _as_an_edition(fitted: FittedPool, known: KnownData) -> PooledForecaster:
    """Give the fits whatever else was known, and forecast as an edition does."""
    target, interbank = (known.sources[name] for name in CASH_RATES)
    no_decisions = pd.Series(index=pd.DatetimeIndex([]), dtype=float)
    cash_rate = cash_rate_now(target.combine_first(interbank), no_decisions)
    rule = fitted.given(readings_since(known.sources, fitted.lead.data, cash_rate))
    priced, yields = known.futures, known.sources["two_year_yield"]
    if priced is None and len(yields) and yields.index[-1].asfreq("Q") == known.origin:
        priced = two_year_path(yields, cash_rate)
    if priced is None:
        return rule
    return replace(rule, market=market_shifts(priced, rule.state, known.origin))


def no_change(known: KnownData) -> pd.DataFrame:
    """Forecast that each variable stays at its last known value."""
    rows = [
        (name, horizon, history.iloc[-1])
        for name, history in outcomes(known.series).items()
        for horizon in range(1, HORIZON + 1)
        if len(history)
    ]
    return pd.DataFrame(rows, columns=["variable", "horizon", "median"]).assign(model="no_change")


def _rows(model: str, made: OriginForecast) -> pd.DataFrame:
    ahead = np.arange(1, HORIZON + 1)
    parts = [(k, ahead, x[:, :HORIZON]) for k, x in made.forecast.draws.items() if k in VARIABLES]
    parts += [(name, np.zeros(1, int), draws[:, None]) for name, draws in made.estimates.items()]
    frames = [
        pd.DataFrame(
            {
                "model": model,
                "variable": name,
                "horizon": horizons,
                **bands(draws),
                "quantiles": list(np.quantile(draws, LEVELS, axis=0).T),
            }
        )
        for name, horizons, draws in parts
    ]
    return pd.concat(frames, ignore_index=True)


def forecast_at_origin(
    models: Sequence[BacktestModel],
    pool: Pool | None,
    known: KnownData,
    seed: int,
    draws: int,
    max_draws: int,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the forecasts of the models and of any pool of them, and how each one's fits went."""
    made, reports = {}, []
    for model in models:
        fitter, fault = ShortFitter(draws, max_draws), None
        own_seed = derive_seed(seed, model.name, known.origin)
        try:
            made[model.name] = model.forecast(known, fitter, own_seed)
        except (MacroError, np.linalg.LinAlgError) as error:
            fault = str(error)
        worst = max(fitter.r_hats, default=np.nan), min(fitter.bulk_sizes, default=np.nan)
        reports.append((model.name, fault is None, *worst, fault))
    if pool:
        fits = {name: each.fit for name, each in made.items() if each.fit}
        if whole := fits.keys() >= set(pool.names):
            forecaster = _as_an_edition(pool.fitted(fits), known)
            made[POOLED] = OriginForecast(forecaster(), {})
            made[POOLED_RULE] = OriginForecast(forecaster.on_rule(), {})
        reports.append((POOLED, whole, np.nan, np.nan, None if whole else "A part of it failed."))
    rows = [_rows(name, each) for name, each in made.items()]
    return (
        pd.concat(rows, ignore_index=True) if rows else pd.DataFrame(),
        pd.DataFrame(reports, columns=["model", "passed", "r_hat", "ess_bulk", "detail"]),
    )
