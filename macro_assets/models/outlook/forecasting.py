"""The outlook as a forecasting model."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from macro_assets.forecasting.forecast import Forecast, spread_over
from macro_assets.forecasting.model import Fitted, ForecastingModel
from macro_assets.forecasting.update.gaussian_state import (
    PAST,
    GaussianState,
    Shock,
    from_draws,
    median_paths,
)
from macro_assets.inference import closed
from macro_assets.inference.equations import Equation, Noise
from macro_assets.inference.linear import Array
from macro_assets.models.outlook.economy import STATES, Economy
from macro_assets.models.outlook.model import build, declare, observed
from macro_assets.models.outlook.projection import SHOCKED, project
from macro_assets.models.outlook.settings import OutlookSettings


def _state(fit: Fitted, forecast: Forecast) -> GaussianState:
    data, posterior = fit.data, fit.posterior
    horizon, chosen = len(forecast.periods), spread_over(posterior)
    values = {name: each[chosen, 0] for name, each in posterior.pooled_values().items()}
    states = posterior.pooled_paths()
    history = observed(data) | {name: states[name][chosen] for name in STATES}
    equations = [
        each
        for each in declare(Economy(data, horizon))
        if each.determines and _was_fitted(each, values, history)
    ]
    kept = max(closed.longest_lag(equations), PAST)
    known = {}
    for name in (str(each.determines) for each in equations):
        recent = history[name][..., -kept:]
        known[name] = np.concatenate([recent, np.full((*recent.shape[:-1], horizon), np.nan)], -1)
    calm = closed.simulate(equations, values, known, horizon, {})

    def shock(each: Equation) -> Shock:
        impulse = np.zeros((len(chosen), horizon))
        impulse[:, 0] = values[each.noise.scale.name] * _standard_deviation(each.noise)
        hit = closed.simulate(equations, values, known, horizon, {str(each.determines): impulse})
        widening = np.broadcast_to(each.widening, len(data) + horizon)[-horizon:]
        return Shock({name: (hit[name] - calm[name])[:, kept:] for name in calm}, widening)

    state = from_draws({k: x[:, kept - PAST :] for k, x in calm.items()}, map(shock, equations))
    medians = median_paths(data, forecast)
    for name in STATES:
        # The output gap is forecast. The others are random walks, which stay where they are.
        ahead = forecast.median(name) if name in forecast.draws else np.full(horizon, np.nan)
        path = np.concatenate([np.median(states[name][:, -PAST:], axis=0), ahead])
        medians[name] = pd.Series(path).ffill().to_numpy()
    return state.centred(medians)


def _was_fitted(each: Equation, values: closed.Values, history: Mapping[str, Array]) -> bool:
    """Tell whether the settings kept the equation, and its series reaches the origin."""
    has_parameters = all(parameter.name in values for parameter in each.parameters)
    return has_parameters and not np.isnan(history[str(each.determines)][..., -PAST:]).any()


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
