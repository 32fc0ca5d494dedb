"""The VAR run forward, as a forecasting model."""

from functools import partial

import numpy as np
import pandas as pd

from macro_assets.forecasting.forecast import HORIZON, Forecast, Forecaster, spread_over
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
from macro_assets.inference.posterior import Posterior
from macro_assets.models.var.draws import VarDraws, as_matrices
from macro_assets.models.var.settings import VarSettings
from macro_assets.models.var.variables import (
    COLUMNS,
    VARIABLES,
    drifts,
    noise_widening,
    observations,
)
from macro_assets.transforms.anchor import TARGET


def used_draws(posterior: Posterior) -> VarDraws:
    chosen = spread_over(posterior)
    return as_matrices({name: each[chosen, 0] for name, each in posterior.pooled_values().items()})


def _run(draws: VarDraws, recent: list[Array], errors: Array) -> Array:
    """Return deviations as [draw, quarter, variable, column], from `errors` of the same shape."""
    path = list(recent)
    for quarter in range(errors.shape[1]):
        past = np.concatenate(path[: -draws.lags - 1 : -1], axis=1)
        path.append(draws.coefficients @ past + errors[:, quarter])
    return np.stack(path[len(recent) :], axis=1)


def simulate(draws: VarDraws, history: Array, given: Array, widening: Array, noise: Array) -> Array:
    """Return paths as [draw, quarter, variable, column], through each value that is `given`.

    `noise` is standard Normal, in that shape. It is moved by the least that meets the given
    values, which makes each path a draw conditional on them (Waggoner and Zha, 1999).
    """
    count, quarters, size, columns = noise.shape
    root, steady = np.linalg.cholesky(draws.covariance), draws.steady_state[..., None]
    recent = [np.repeat(row[:, None] - steady, columns, axis=2) for row in history[-draws.lags :]]

    def paths(standard: Array) -> Array:
        errors = root[:, None] @ standard * widening[:, None, None]
        return _run(draws, recent, errors) + steady[:, None]

    unconditional, (when, which) = paths(noise), np.nonzero(~np.isnan(given))
    if not len(when):
        return unconditional
    impulse = np.zeros((count, when.max() + 1, size, size))
    impulse[:, 0] = root
    responses = _run(draws, [np.zeros_like(root)] * draws.lags, impulse)
    loadings = np.zeros((count, len(when), quarters, size))
    for row, (quarter, variable) in enumerate(zip(when, which, strict=True)):
        loadings[:, row, : quarter + 1] = responses[:, quarter::-1, variable]
    flat = (loadings * widening[:, None]).reshape(count, len(when), -1)
    misses = given[when, which][:, None] - unconditional[:, when, which]
    return paths(noise + (flat.mT @ np.linalg.solve(flat @ flat.mT, misses)).reshape(noise.shape))


def forecast(
    data: pd.DataFrame,
    posterior: Posterior,
    seed: int,
    cash_rate: Array | None = None,
    horizon: int = HORIZON,
) -> Forecast:
    """Forecast given the cash rate from the next quarter, which is free where it is NaN."""
    seen, draws, origin = observations(data), used_draws(posterior), data.index[-1]
    whole, excess = seen.dropna(), data["anchor"].iloc[-1] - TARGET
    periods = pd.period_range(whole.index[-1], origin + horizon)
    given = seen.reindex(periods[1:]).to_numpy(copy=True)
    if cash_rate is not None:
        given[-horizon:, VARIABLES.index("cash_rate")] = cash_rate - excess
    half = np.random.default_rng(seed).standard_normal((len(draws.steady_state), *given.shape))
    mirrored = np.stack([half, -half], axis=-1)
    ahead = simulate(draws, whole.to_numpy(), given, noise_widening(periods, origin)[1:], mirrored)
    ahead = np.concatenate([ahead[..., 0], ahead[..., 1]])
    past = np.broadcast_to(whole.to_numpy()[-PAST:], (len(ahead), PAST, len(VARIABLES)))
    joined = np.concatenate([past, ahead], axis=1)
    quarters = pd.period_range(end=origin + horizon, periods=joined.shape[1])
    joined = joined + drifts(data, quarters).to_numpy()
    paths = {name: joined[..., place] for place, name in enumerate(VARIABLES)}
    level = paths.pop("gdp_quarterly").cumsum(axis=1)
    paths["log_gdp"] = level - level[:, [PAST - 1]] + data["log_gdp"][periods[0]]
    return Forecast.from_paths(origin, paths, horizon)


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
