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


def growth_drivers(forecast: Forecast, data: pd.DataFrame, totals: pd.Series) -> pd.DataFrame:
    """Return each driver's mean from the origin on, or no rows if the forecast has no parts.

    Medians do not add, so OTHER takes the gap to `totals`, the figures by variable and period.
    """
    if not forecast.paths.keys() >= set(PARTS):
        return pd.DataFrame(columns=["variable", "period", "driver", "contribution"])
    periods = pd.period_range(forecast.origin + 1 - PAST, forecast.periods[-1])
    weights, tables = shares(data, periods), {}
    for variable, quarters in _QUARTERS.items():
        draws = contributions(forecast.paths, weights, quarters)
        means = pd.DataFrame({k: x.mean(axis=0) for k, x in draws.items()}, periods.astype(str))
        means = means.iloc[PAST - 1 :]
        means[OTHER] += totals[variable].reindex(means.index) - means.sum(axis=1)
        tables[variable] = means.stack()
    rows = pd.concat(tables, names=["variable", "period", "driver"])
    return rows.rename("contribution").reset_index()
