"""What each shock does, as the difference from the forecast without it."""

import numpy as np
import pandas as pd

from macro_assets.forecasting.variables import from_paths
from macro_assets.inference.linear import Array
from macro_assets.inference.summaries import summarise
from macro_assets.models.outlook.projection import Projection

RESPONSE_QUARTERS = 20
_QUARTERS_HELD = 4
_REPORTED = ("inflation", "headline_inflation", "wage_growth", "unemployment", "cash_rate")
_UNITS = {"gdp": "%", "exchange_rate": "%"}


def _levels(paths: dict[str, Array], quarters: int) -> dict[str, Array]:
    reported = from_paths(paths, quarters)
    return {
        **{name: reported[name] for name in _REPORTED if name in reported},
        "gdp": paths["log_gdp"][:, -quarters:],
        "output_gap": paths["output_gap"][:, -quarters:],
        "exchange_rate": paths["twi_growth"][:, -quarters:].cumsum(axis=1),
    }


def response_rows(projection: Projection) -> pd.DataFrame:
    """Return the rows of `responses`, whose bands come from the parameters alone."""
    quarters = projection.horizon
    baseline = _levels(projection.paths(noisy=False), quarters)
    raised = np.where(np.arange(quarters) < _QUARTERS_HELD, baseline["cash_rate"] + 1, np.nan)
    shocked = {
        "cash_rate": projection.paths(cash_rate=raised, noisy=False),
        "exchange_rate": projection.paths(shocks={"twi": -10}, noisy=False),
        "oil": projection.paths(shocks={"oil": 10}, noisy=False),
    }
    if "terms_of_trade_growth" in projection.known:
        shocked["terms_of_trade"] = projection.paths(shocks={"terms_of_trade": 10}, noisy=False)
    rows = []
    for shock, paths in shocked.items():
        for variable, draws in _levels(paths, quarters).items():
            effect = draws - baseline[variable]
            summary = summarise(100 * np.expm1(effect / 100) if variable in _UNITS else effect)
            labels = {"shock": shock, "variable": variable, "unit": _UNITS.get(variable, "points")}
            band = {name: summary[name] for name in ("median", "hdi_low", "hdi_high")}
            rows.append(pd.DataFrame({**labels, "horizon": np.arange(quarters), **band}))
    return pd.concat(rows, ignore_index=True)
