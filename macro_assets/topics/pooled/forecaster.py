"""Each model's forecast as a function of the cash rate path and shocks."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Protocol

import numpy as np

from macro_assets.common.errors import InputError
from macro_assets.inference.linear import Array
from macro_assets.models.forecasts.forecast import Forecast
from macro_assets.models.forecasts.pooling import moved, pool
from macro_assets.models.outlook.projection import SHOCKED, project
from macro_assets.models.update.adjustment import Adjustment
from macro_assets.models.var import forecast as var_model
from macro_assets.topics.fitted import Fitted

Shocks = Mapping[str, float] | None


class Forecaster(Protocol):
    def __call__(self, cash_rate: Array | None = None, shocks: Shocks = None) -> Forecast:
        """The model sets the cash rate wherever it is not given."""


def outlook_forecaster(fit: Fitted, shock_delay: int = 0) -> Forecaster:
    """Shocks come `shock_delay` quarters after the first of the forecast."""
    projection = project(fit.data, fit.posterior, fit.seed)

    def delayed(cash_rate: Array | None = None, shocks: Shocks = None) -> Forecast:
        noise = dict(projection.noise)
        for name, size in (shocks or {}).items():
            noise[SHOCKED[name]] = noise[SHOCKED[name]].copy()
            noise[SHOCKED[name]][:, shock_delay - projection.horizon] += 100 * np.log1p(size / 100)
        return replace(projection, noise=noise).forecast(cash_rate)

    return delayed if shock_delay else projection.forecast


def after_news(before: Forecaster, adjustment: Adjustment) -> Forecaster:
    """A cash rate that is given for a quarter already past is ignored."""

    def forecast(cash_rate: Array | None = None, shocks: Shocks = None) -> Forecast:
        imposed = None if cash_rate is None else adjustment.before_news(cash_rate)
        return adjustment.applied(before(imposed, shocks))

    return forecast


def var_forecaster(fit: Fitted) -> Forecaster:
    def forecast(cash_rate: Array | None = None, shocks: Shocks = None) -> Forecast:
        if shocks:
            raise InputError("The VAR has no oil price or exchange rate. Use pooled or outlook.")
        return var_model.forecast(fit.data, fit.posterior, fit.seed, cash_rate)

    return forecast


def pooled_forecaster(outlook: Fitted, var: Fitted, shock_delay: int = 0) -> Forecaster:
    """A VAR cannot tell cause from effect, so what a path or a shock does is the outlook's."""
    structural = outlook_forecaster(outlook, shock_delay)
    baseline = structural()
    pooled = pool(baseline, var_forecaster(var)())

    def forecast(cash_rate: Array | None = None, shocks: Shocks = None) -> Forecast:
        if cash_rate is None and not shocks:
            return pooled
        return moved(pooled, baseline, structural(cash_rate, shocks))

    return forecast
