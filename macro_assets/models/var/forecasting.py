"""The VAR as a forecasting model."""

from functools import partial

import numpy as np
import pandas as pd

from macro_assets.forecasting.forecast import Forecast, Forecaster
from macro_assets.forecasting.inputs import input_frame
from macro_assets.forecasting.model import Fitted, ForecastingModel, Sampler
from macro_assets.forecasting.update.gaussian_state import (
    PAST,
    GaussianState,
    Shock,
    from_draws,
    median_paths,
)
from macro_assets.inference.linear import Array
from macro_assets.models.var.forecast import forecast, simulate, used_draws
from macro_assets.models.var.settings import VarSettings
from macro_assets.models.var.variables import (
    COLUMNS,
    VARIABLES,
    drifts,
    noise_widening,
    observations,
)


def _declare(data: pd.DataFrame, settings: VarSettings, _: str) -> Sampler:
    from macro_assets.models.var.gibbs import sample_var  # imports Numba

    return partial(sample_var, data, settings)


def _forecaster(fit: Fitted) -> Forecaster:
    return lambda cash_rate=None, shocks=None, shock_delay=0: forecast(
        fit.data, fit.posterior, fit.seed, cash_rate, fit.horizon
    )


def _state(fit: Fitted, ahead: Forecast) -> GaussianState:
    data, horizon, draws = fit.data, len(ahead.periods), used_draws(fit.posterior)
    count, size = draws.steady_state.shape
    seen, origin = observations(data), ahead.origin
    whole = seen.dropna()
    periods = pd.period_range(whole.index[-1], origin + horizon)
    ragged, widening = len(periods) - 1 - horizon, noise_widening(periods, origin)[1:]
    # The first column has no shocks. The rest have one each, up to the first quarter ahead.
    impulses = np.zeros((count, ragged + horizon, size, 1 + (ragged + 1) * size))
    impulses[:, : ragged + 1, :, 1:] = np.eye((ragged + 1) * size).reshape(ragged + 1, size, -1)
    sizes = np.concatenate([widening[:ragged], np.ones(horizon)])
    paths = simulate(draws, whole.to_numpy(), seen.reindex(periods[1:]).to_numpy(), sizes, impulses)

    def by_name(values: Array) -> dict[str, Array]:
        named = {name: values[..., place] for place, name in enumerate(VARIABLES)}
        named["log_gdp"] = named.pop("gdp_quarterly").cumsum(axis=1)
        return named

    def response(column: int, quarters: int) -> dict[str, Array]:
        change = np.pad(paths[..., column] - paths[..., 0], ((0, 0), (PAST, 0), (0, 0)))
        return {name: each[:, -quarters:] for name, each in by_name(change).items()}

    calm = {}
    for name, path in by_name(paths[..., 0] + drifts(data, periods[1:]).to_numpy()).items():
        past = data[name].loc[: periods[0]].to_numpy()[-PAST:]
        if name == "log_gdp":
            path = path + past[-1]
        calm[name] = np.hstack([np.broadcast_to(past, (count, PAST)), path])[:, ragged:]
    first = 1 + ragged * size
    shocks = (Shock(response(first + k, horizon), widening[ragged:]) for k in range(size))
    unseen = (response(column, PAST + horizon) for column in range(1, first))
    return from_draws(calm, shocks, unseen).centred(median_paths(data, ahead))


MODEL = ForecastingModel(
    "var",
    "VAR",
    VarSettings(),
    _declare,
    _forecaster,
    _state,
    inputs=lambda series, start, origin: input_frame(series, start, origin)[list(COLUMNS)],
)
