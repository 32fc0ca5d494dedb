"""The outlook as a forecasting model."""

from dataclasses import replace

import numpy as np

from macro_assets.forecasting.forecast import Forecast, spread_over
from macro_assets.forecasting.inputs import SHOCKED, ragged_quarters
from macro_assets.forecasting.model import Fitted, ForecastingModel
from macro_assets.forecasting.update.gaussian_state import (
    PAST,
    GaussianState,
    Shock,
    from_draws,
    median_paths,
)
from macro_assets.inference import closed
from macro_assets.inference.equations import Noise
from macro_assets.inference.linear import Array
from macro_assets.models.outlook.economy import STATES, Economy
from macro_assets.models.outlook.model import as_fitted, build, observed
from macro_assets.models.outlook.projection import project
from macro_assets.models.outlook.settings import OutlookSettings


def _state(fit: Fitted, forecast: Forecast) -> GaussianState:
    data, posterior = fit.data, fit.posterior
    horizon, chosen = len(forecast.periods), spread_over(posterior)
    values = {name: each[chosen, 0] for name, each in posterior.pooled_values().items()}
    states = posterior.pooled_paths()
    history = observed(data) | {name: states[name][chosen] for name in STATES}
    equations = as_fitted(Economy(data, horizon), values)
    by_path = {str(each.determines): each for each in equations}
    ragged = ragged_quarters(data[data.columns.intersection(list(by_path))])
    kept, unknown = max(ragged + closed.longest_lag(equations), PAST), ragged + horizon
    known = {}
    for name in by_path:
        recent = history[name][..., -kept:]
        known[name] = np.concatenate([recent, np.full((*recent.shape[:-1], horizon), np.nan)], -1)
    calm = closed.simulate(equations, values, known, unknown, {})

    def widening(name: str) -> Array:
        return np.broadcast_to(by_path[name].widening, len(data) + horizon)[-unknown:]

    def response(name: str, place: int, size: Array | float, quarters: int) -> dict[str, Array]:
        impulse = np.zeros((len(chosen), unknown))
        impulse[:, place] = size
        hit = closed.simulate(equations, values, known, unknown, {name: impulse})
        return {each: (hit[each] - calm[each])[:, -quarters:] for each in calm}

    sds = {
        x: values[eq.noise.scale.name] * _standard_deviation(eq.noise) for x, eq in by_path.items()
    }
    state = from_draws(
        {name: path[:, kept - PAST :] for name, path in calm.items()},
        (Shock(response(x, ragged, sds[x], horizon), widening(x)[ragged:]) for x in by_path),
        (
            response(name, place, sds[name] * widening(name)[place], PAST + horizon)
            for name in by_path
            for place in range(ragged)
            if np.isnan(history[name][..., place - ragged]).any()
        ),
    )
    policy = response("cash_rate", ragged, 1.0, horizon)
    state = replace(state, policy_response={k: np.median(x, axis=0) for k, x in policy.items()})
    medians = median_paths(data, forecast)
    for name in STATES:
        # The output gap is forecast. The others are random walks, which stay where they are.
        medians[name][:PAST] = np.median(states[name][:, -PAST:], axis=0)
        if name not in forecast.draws:
            medians[name][PAST:] = medians[name][PAST - 1]
    return state.centred(medians)


def _standard_deviation(noise: Noise) -> float:
    return float(np.sqrt(noise.shape / (noise.shape - 2))) if noise.family == "student_t" else 1.0


MODEL = ForecastingModel(
    "outlook",
    "Outlook",
    OutlookSettings(),
    build,
    lambda fit: project(fit.data, fit.posterior, fit.seed, fit.horizon).forecast,
    _state,
    shocks=SHOCKED,
)
