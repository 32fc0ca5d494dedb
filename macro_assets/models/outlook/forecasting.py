"""The outlook as a forecasting model."""

from dataclasses import replace

import numpy as np

from macro_assets.forecasting.forecast import Forecast, spread_over
from macro_assets.forecasting.inputs import SHOCKED
from macro_assets.forecasting.model import Fitted, ForecastingModel
from macro_assets.forecasting.update.gaussian_state import (
    PAST,
    GaussianState,
    Shock,
    from_draws,
    median_paths,
)
from macro_assets.inference.linear import Array
from macro_assets.models.outlook.economy import STATES
from macro_assets.models.outlook.forward import System, system
from macro_assets.models.outlook.model import build
from macro_assets.models.outlook.projection import project
from macro_assets.models.outlook.settings import OutlookSettings


def _before_any_news(whole: System) -> GaussianState:
    few, first = whole.thinned(), -whole.horizon
    unseen = few.unseen()
    responses = few.responses([*unseen, *((name, first) for name in few.known)])

    def response(row: int, sd: Array, start: int) -> dict[str, Array]:
        return {name: sd[:, None] * each[row, :, start:] for name, each in responses.items()}

    return from_draws(
        {name: path[:, first - PAST :] for name, path in whole.run({}).items()},
        (
            Shock(response(row, few.sd(name), PAST), few.widening(name)[first:])
            for row, name in enumerate(few.known, start=len(unseen))
        ),
        (
            response(row, few.sd(name) * few.widening(name)[place], 0)
            for row, (name, place) in enumerate(unseen)
        ),
    )


def _state(fit: Fitted, forecast: Forecast) -> GaussianState:
    data, horizon = fit.data, len(forecast.periods)
    whole = system(data, fit.posterior, spread_over(fit.posterior), horizon)
    places = whole.gdp_before_its_parts()
    state = _before_any_news(whole.without_gdp(places))
    for place in places:
        state = state.given({("log_gdp", place + horizon + 1): 1.0}, whole.known["log_gdp"][place])
    policy = whole.causal().responses([("cash_rate", -horizon)])
    policy = {name: np.median(each[0, :, PAST:], axis=0) for name, each in policy.items()}
    state, states = replace(state, policy_response=policy), fit.posterior.pooled_paths()
    medians = median_paths(data, forecast)
    for name in STATES:
        # The output gap is forecast. The others are random walks, which stay where they are.
        medians[name][:PAST] = np.median(states[name][:, -PAST:], axis=0)
        if name not in forecast.draws:
            medians[name][PAST:] = medians[name][PAST - 1]
    return state.centred(medians)


MODEL = ForecastingModel(
    "outlook",
    "Outlook",
    OutlookSettings(),
    build,
    lambda fit: project(fit.data, fit.posterior, fit.seed, fit.horizon).forecast,
    _state,
    shocks=SHOCKED,
)
