"""The NAIRU model's forecast at a past origin, with the cash rate held."""

import numpy as np
import pandas as pd

from macro_assets.forecasting.backtest.fitting import ShortFitter
from macro_assets.forecasting.backtest.known_data import KnownData
from macro_assets.forecasting.backtest.origin import OriginForecast
from macro_assets.forecasting.backtest.scores import HORIZON
from macro_assets.forecasting.forecast import Forecast
from macro_assets.forecasting.variables import from_paths
from macro_assets.inference.linear import Array
from macro_assets.inference.overrides import overridden
from macro_assets.inference.settings import Overrides
from macro_assets.models.expectations import model as expectations
from macro_assets.models.nairu.inputs import full_frame
from macro_assets.models.nairu.model import build_full
from macro_assets.models.nairu.settings import NairuSettings
from macro_assets.models.scenarios.projection import project, start_from, with_shocks
from macro_assets.models.scenarios.settings import ScenarioSettings
from macro_assets.transforms.basics import annualised


def held_rate_forecast(
    name: str,
    settings: NairuSettings,
    anchor_settings: Overrides,
    scenarios: ScenarioSettings,
    known: KnownData,
    fitter: ShortFitter,
    seed: int,
) -> OriginForecast:
    """Fit to the quarter before the origin, since the model needs the National Accounts.

    Its scenario is then given the origin's cash rate, inflation and unemployment.
    """
    series, origin = known.series, known.origin
    measures = expectations.input_frame("target", series, origin - 1)
    target = overridden(expectations.build("target", measures), anchor_settings)
    anchor = fitter.fit(target.name, target, seed).pooled_paths()["expectations"]
    expected = pd.Series(np.median(anchor, axis=0), measures.index)
    data = full_frame(series, expected, settings.model_copy(update={"end": None}), origin - 1)
    model = overridden(build_full(data, name, settings.drop), settings)
    posterior = fitter.fit(name, model, seed + 100)

    start = start_from(data, series["dsr_change"], series["housing_wealth_growth"])
    draws = with_shocks(posterior, HORIZON + 1, scenarios.draws, seed + 1)
    held = [series["cash_rate"][origin] - start.last("cash_rate")] * (HORIZON + 1)
    paths = project(start, draws, held, scenarios)

    def after(history: pd.Series, ahead: Array) -> Array:
        return np.hstack([np.tile(history.to_numpy()[-4:], (len(ahead), 1)), ahead])

    change = paths["unemployment"] - paths["unemployment"][:, :1]
    joined = {
        "inflation": after(annualised(series["trimmed_mean_qq"]), paths["inflation"][:, 1:]),
        "log_gdp": after(data["log_gdp"], paths["gdp"])[:, 1:],
        "unemployment": after(
            series["unemployment_average"], series["unemployment_average"][origin] + change[:, 1:]
        ),
        "cash_rate": after(series["cash_rate"], paths["cash_rate"][:, 1:]),
    }
    return OriginForecast(Forecast(origin, from_paths(joined, HORIZON)), {})
