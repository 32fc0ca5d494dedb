"""What the vintage's outlook and VAR believe before any later release."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from macro_assets.inference import closed
from macro_assets.inference.equations import Equation, Noise
from macro_assets.inference.linear import Array
from macro_assets.inference.posterior import Posterior
from macro_assets.models.forecasts.forecast import Forecast, spread_over
from macro_assets.models.outlook.economy import STATES, Economy
from macro_assets.models.outlook.model import declare, observed
from macro_assets.models.update.gaussian_state import PAST, GaussianState, Shock, from_draws
from macro_assets.models.var import forecast as var_model
from macro_assets.models.var.variables import PRIORS, VARIABLES, noise_widening, observations
from macro_assets.transforms.anchor import TARGET


def outlook_belief(data: pd.DataFrame, posterior: Posterior, forecast: Forecast) -> GaussianState:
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

    belief = from_draws({k: x[:, kept - PAST :] for k, x in calm.items()}, map(shock, equations))
    medians = _medians(data, forecast)
    for name in STATES:
        # The output gap is forecast. The others are random walks, which stay where they are.
        ahead = forecast.median(name) if name in forecast.draws else np.full(horizon, np.nan)
        path = np.concatenate([np.median(states[name][:, -PAST:], axis=0), ahead])
        medians[name] = pd.Series(path).ffill().to_numpy()
    return _centred(belief, medians)


def var_belief(data: pd.DataFrame, posterior: Posterior, forecast: Forecast) -> GaussianState:
    horizon, draws = len(forecast.periods), var_model.used_draws(posterior)
    count, size = draws.steady_state.shape
    impulses = np.zeros((count, horizon, size, 1 + size))
    impulses[:, 0, :, 1:] = np.eye(size)
    free, history = np.full((horizon, size), np.nan), observations(data).to_numpy()
    paths = var_model.simulate(draws, history, free, np.ones(horizon), impulses)

    def by_name(ahead: Array) -> dict[str, Array]:
        named = {name: ahead[..., place] for place, name in enumerate(VARIABLES)}
        named["log_gdp"] = named.pop("gdp_quarterly").cumsum(axis=1)
        return named

    calm = {}
    for name, ahead in by_name(paths[..., 0]).items():
        past = data[name].to_numpy()[-PAST:]
        if name == "log_gdp":
            ahead = ahead + past[-1]
        elif PRIORS[name].nominal:
            ahead = ahead + data["anchor"].iloc[-1] - TARGET
        calm[name] = np.hstack([np.broadcast_to(past, (count, PAST)), ahead])
    origin = forecast.origin
    widening = noise_widening(pd.period_range(origin, origin + horizon), origin)[1:]
    shocks = (Shock(by_name(paths[..., 1 + k] - paths[..., 0]), widening) for k in range(size))
    return _centred(from_draws(calm, shocks), _medians(data, forecast))


def _was_fitted(each: Equation, values: closed.Values, history: Mapping[str, Array]) -> bool:
    """Not an equation that the settings dropped, or whose series stops before the vintage."""
    has_parameters = all(parameter.name in values for parameter in each.parameters)
    return has_parameters and not np.isnan(history[str(each.determines)][..., -PAST:]).any()


def _standard_deviation(noise: Noise) -> float:
    return float(np.sqrt(noise.shape / (noise.shape - 2))) if noise.family == "student_t" else 1.0


def _medians(data: pd.DataFrame, forecast: Forecast) -> dict[str, Array]:
    """The quarterly paths that give the published medians, so that news starts from those."""
    paths = {
        name: [*data[name].iloc[-PAST:], *forecast.median(name)]
        for name in ("unemployment", "cash_rate")
    }
    inflation, gdp = list(data["inflation"].iloc[-PAST:]), list(data["log_gdp"].iloc[-PAST:])
    for year_ended in forecast.median("inflation"):
        inflation.append(4 * year_ended - sum(inflation[-3:]))
    for year_ended in forecast.median("gdp_growth"):
        gdp.append(gdp[-4] + 100 * np.log1p(year_ended / 100))
    paths |= {"inflation": inflation, "log_gdp": gdp}
    return {name: np.array(path) for name, path in paths.items()}


def _centred(belief: GaussianState, paths: Mapping[str, Array]) -> GaussianState:
    return belief.moved(
        {
            (name, quarter): value - belief.expected({(name, quarter): 1.0})
            for name, path in paths.items()
            for quarter, value in enumerate(path, start=1 - PAST)
        }
    )
