"""GDP as the sum of its parts."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from macro_assets.forecasting.forecast import PAST, Forecast
from macro_assets.forecasting.variables import lagged, percent_change
from macro_assets.inference.linear import Array

DRIVERS = {
    "consumption": ("log_consumption",),
    "dwelling_investment": ("log_dwellings",),
    "business_investment": ("log_business",),
    "public_demand": ("log_public",),
    "net_exports": ("log_exports", "log_imports"),
}
"""The paths behind each driver of growth."""
OTHER = "other"
"""Inventories, ownership transfer costs, the statistical discrepancy and chain-linking."""
PARTS = tuple(path for paths in DRIVERS.values() for path in paths)
_QUARTERS = {"gdp_growth": 4, "gdp_growth_qq": 1}


def shares(data: pd.DataFrame, periods: pd.PeriodIndex) -> pd.DataFrame:
    """Return each part's share of GDP, which is negative for imports. The last known one stays."""
    found = np.exp(data[list(PARTS)].sub(data["log_gdp"], axis=0) / 100)
    found["log_imports"] *= -1
    return found.reindex(found.index.union(periods)).ffill().bfill().loc[periods]


def contributions(
    paths: Mapping[str, Array], weights: pd.DataFrame, quarters: int
) -> dict[str, Array]:
    """Split GDP's growth over so many quarters, in each draw: opening share × growth."""
    points = {
        part: lagged(weights[part].to_numpy(), quarters) * percent_change(paths[part], quarters)
        for part in PARTS
    }
    drivers = {name: np.sum([points[x] for x in parts], axis=0) for name, parts in DRIVERS.items()}
    return drivers | {OTHER: percent_change(paths["log_gdp"], quarters) - sum(drivers.values())}


def growth_drivers(forecast: Forecast, data: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Return the drivers' means from the origin on, a column each, if the forecast has parts."""
    if not forecast.paths.keys() >= set(PARTS):
        return {}
    periods = pd.period_range(forecast.origin + 1 - PAST, forecast.periods[-1])
    weights, found = shares(data, periods), {}
    for variable, quarters in _QUARTERS.items():
        draws = contributions(forecast.paths, weights, quarters)
        means = pd.DataFrame({name: each.mean(axis=0) for name, each in draws.items()}, periods)
        found[variable] = means.loc[forecast.origin :]
    return found
