"""The rows of `edition_drivers`. Medians do not add, so the drivers are means, moved to fit."""

import pandas as pd

from macro_assets.forecasting.accounts import OTHER, growth_drivers
from macro_assets.forecasting.pool import PooledForecaster
from macro_assets.models.outlook.drivers import BASES, forecast_drivers
from macro_assets.report.lookup import paths_in


def driver_rows(forecaster: PooledForecaster, rows: pd.DataFrame) -> tuple[pd.DataFrame, float]:
    """Return them, and the most that was shared out in a forecast, given `edition_forecasts`."""
    published, largest = paths_in(rows[rows["path"] == "model"]), 0.0
    found = growth_drivers(forecaster(), forecaster.fitted.lead.data) | forecast_drivers(forecaster)
    for variable, parts in found.items():
        own = published[variable].loc[parts.index]
        remainder = own["median"] - parts.sum(axis=1)
        if variable in BASES:
            sizes = parts.abs()
            sizes[BASES[variable]] = 0.0
            found[variable] = parts + sizes.mul(remainder / sizes.sum(axis=1), axis=0)
            largest = max(largest, remainder[own["status"] == "forecast"].abs().max())
        else:
            parts[OTHER] += remainder
    stacked = {variable: parts.rename(str).stack() for variable, parts in found.items()}
    drivers = pd.concat(stacked, names=["variable", "period", "driver"])
    return drivers.rename("contribution").reset_index(), largest
