"""Each model's forecast at one origin, by the code that makes today's."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from macro_assets.common.errors import MacroError
from macro_assets.inference.linear import Array
from macro_assets.inference.overrides import overridden
from macro_assets.inference.seeds import derive_seed
from macro_assets.inference.settings import Overrides
from macro_assets.models.expectations import model as expectations
from macro_assets.models.forecasts.forecast import Forecast, year_ended
from macro_assets.models.forecasts.pooling import pool
from macro_assets.models.forecasts.rows import bands
from macro_assets.models.nairu.inputs import full_frame
from macro_assets.models.nairu.model import build_full
from macro_assets.models.nairu.settings import NairuSettings
from macro_assets.models.outlook import model as outlook
from macro_assets.models.outlook.inputs import input_frame
from macro_assets.models.outlook.projection import project
from macro_assets.models.outlook.settings import OutlookSettings
from macro_assets.models.record.fitting import CHAINS, Fitter
from macro_assets.models.record.known_data import KnownData
from macro_assets.models.record.scores import FIRST_ESTIMATES, HORIZON, LEVELS, VARIABLES
from macro_assets.models.scenarios import projection as scenarios
from macro_assets.models.scenarios.settings import ScenarioSettings
from macro_assets.models.var import forecast as var
from macro_assets.models.var.gibbs import sample_var
from macro_assets.models.var.settings import VarSettings
from macro_assets.transforms.basics import annualised


@dataclass(frozen=True)
class Said:
    forecast: Forecast
    estimates: Mapping[str, Array]
    """Draws of what is unobserved, in the origin's own quarter."""


@dataclass(frozen=True)
class Outlook:
    name: str
    settings: OutlookSettings

    def say(self, known: KnownData, fitter: Fitter, seed: int) -> Said:
        data = input_frame(known.series, self.settings.start, known.origin)
        posterior = fitter.fit(outlook.build(data, self.settings, self.name), seed)
        paths = posterior.pooled_paths()
        forecast = project(data, posterior, seed + 1, HORIZON).forecast()
        return Said(forecast, {name: paths[name][:, -1] for name in FIRST_ESTIMATES})


@dataclass(frozen=True)
class Var:
    name: str
    settings: VarSettings

    def say(self, known: KnownData, fitter: Fitter, seed: int) -> Said:
        data = input_frame(known.series, self.settings.start, known.origin)
        posterior = fitter.sample(self.name, partial(sample_var, data, self.settings, CHAINS), seed)
        return Said(var.forecast(data, posterior, seed + 1, horizon=HORIZON), {})


@dataclass(frozen=True)
class NairuHold:
    """The NAIRU model needs the National Accounts, so its fit ends a quarter before the origin.

    Its scenario is then given the origin's cash rate, inflation and unemployment.
    """

    name: str
    settings: NairuSettings
    expectations: Overrides
    scenarios: ScenarioSettings

    def say(self, known: KnownData, fitter: Fitter, seed: int) -> Said:
        series, origin = known.series, known.origin
        measures = expectations.input_frame("target", series, origin - 1)
        anchor = fitter.fit(
            overridden(expectations.build("target", measures), self.expectations), seed
        )
        expected = pd.Series(
            np.median(anchor.pooled_paths()["expectations"], axis=0), measures.index
        )
        data = full_frame(
            series, expected, self.settings.model_copy(update={"end": None}), origin - 1
        )
        model = overridden(build_full(data, self.name, self.settings.drop), self.settings)
        posterior = fitter.fit(model, seed + 100)

        start = scenarios.start_from(data, series["dsr_change"], series["housing_wealth_growth"])
        draws = scenarios.with_shocks(posterior, HORIZON + 1, self.scenarios.draws, seed + 1)
        held = [series["cash_rate"][origin] - start.last("cash_rate")] * (HORIZON + 1)
        paths = scenarios.project(start, draws, held, self.scenarios)

        def after(history: pd.Series, ahead: Array) -> Array:
            return np.hstack([np.tile(history.to_numpy()[-4:], (len(ahead), 1)), ahead])

        change = paths["unemployment"] - paths["unemployment"][:, :1]
        joined = {
            "inflation": after(annualised(series["trimmed_mean_qq"]), paths["inflation"][:, 1:]),
            "log_gdp": after(data["log_gdp"], paths["gdp"]),
            "unemployment": series["unemployment_average"][origin] + change,
            "cash_rate": paths["cash_rate"],
        }
        return Said(Forecast(origin, year_ended(joined, HORIZON)), {})


Entrant = Outlook | Var | NairuHold


def no_change(known: KnownData) -> pd.DataFrame:
    """Each variable stays at its last known value."""
    series = known.series
    latest = {
        "inflation": series["trimmed_mean_yy"].iloc[-1],
        "unemployment": series["unemployment_average"].iloc[-1],
        "gdp_growth": 100 * (series["gdp_volume"].iloc[-1] / series["gdp_volume"].iloc[-5] - 1),
        "cash_rate": series["cash_rate"].iloc[-1],
    }
    rows = [(name, h, value) for name, value in latest.items() for h in range(1, HORIZON + 1)]
    return pd.DataFrame(rows, columns=["variable", "horizon", "median"]).assign(model="no_change")


def _rows(model: str, said: Said) -> pd.DataFrame:
    ahead = np.arange(1, HORIZON + 1)
    parts = [(name, ahead, said.forecast.draws[name]) for name in VARIABLES]
    parts += [(name, np.zeros(1, int), draws[:, None]) for name, draws in said.estimates.items()]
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


def enter(
    entrants: tuple[Entrant, ...], known: KnownData, seed: int, draws: int, max_draws: int
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The entrants' forecasts, and how each one's fits went. An outlook and a VAR are pooled."""
    said, reports = {}, []
    for entrant in entrants:
        fitter, fault = Fitter(draws, max_draws), None
        try:
            said[entrant.name] = entrant.say(
                known, fitter, derive_seed(seed, entrant.name, known.origin)
            )
        except (MacroError, np.linalg.LinAlgError) as error:
            fault = str(error)
        worst = max(fitter.r_hats, default=np.nan), min(fitter.bulk_sizes, default=np.nan)
        reports.append((entrant.name, fault is None, *worst, fault))
    if [type(each) for each in entrants] == [Outlook, Var]:
        if whole := len(said) == len(entrants):
            said["pooled"] = Said(pool(*(each.forecast for each in said.values())), {})
        reports.append(("pooled", whole, np.nan, np.nan, None if whole else "A part of it failed."))
    rows = [_rows(name, each) for name, each in said.items()]
    return (
        pd.concat(rows, ignore_index=True) if rows else pd.DataFrame(),
        pd.DataFrame(reports, columns=["model", "passed", "r_hat", "ess_bulk", "detail"]),
    )
