"""What each shock does, as the difference from the forecast without it."""

import numpy as np
import pandas as pd

from macro_assets.forecasting.inputs import SHOCKED
from macro_assets.forecasting.variables import from_paths
from macro_assets.inference.linear import Array
from macro_assets.inference.summaries import summarise
from macro_assets.models.outlook.projection import Projection

RESPONSE_QUARTERS = 20
_QUARTERS_HELD = 4
_REPORTED = ("inflation", "headline_inflation", "wage_growth", "unemployment", "cash_rate")
_LEVELS = {
    "gdp": "log_gdp",
    "consumption": "log_consumption",
    "dwelling_investment": "log_dwellings",
    "business_investment": "log_business",
    "public_demand": "log_public",
    "exports": "log_exports",
    "imports": "log_imports",
    "house_prices": "log_house_prices",
}
_UNITS = dict.fromkeys([*_LEVELS, "exchange_rate"], "%")
_SHOCKS = {
    "exchange_rate": ("twi", -10),
    "oil": ("oil", 10),
    "terms_of_trade": ("terms_of_trade", 10),
    "house_prices": ("house_prices", -10),
    "public_demand": ("public_demand", 1),
}


def _levels(paths: dict[str, Array], quarters: int) -> dict[str, Array]:
    return {
        **from_paths(paths, quarters, _REPORTED),
        **{name: paths[x][:, -quarters:] for name, x in _LEVELS.items() if x in paths},
        "output_gap": paths["output_gap"][:, -quarters:],
        "exchange_rate": paths["twi_growth"][:, -quarters:].cumsum(axis=1),
    }


def response_rows(projection: Projection) -> pd.DataFrame:
    """Return the rows of `responses`, whose bands come from the parameters alone."""
    quarters = projection.horizon
    baseline = _levels(projection.paths(noisy=False), quarters)
    raised = np.where(np.arange(quarters) < _QUARTERS_HELD, baseline["cash_rate"] + 1, np.nan)
    shocked = {"cash_rate": _levels(projection.paths(cash_rate=raised, noisy=False), quarters)}
    for shock, (name, size) in _SHOCKS.items():
        if SHOCKED[name] in projection.known:
            shocked[shock] = _levels(projection.paths(shocks={name: size}, noisy=False), quarters)
    rows = []
    for shock, levels in shocked.items():
        for variable, draws in levels.items():
            effect = draws - baseline[variable]
            summary = summarise(100 * np.expm1(effect / 100) if variable in _UNITS else effect)
            labels = {"shock": shock, "variable": variable, "unit": _UNITS.get(variable, "points")}
            band = {name: summary[name] for name in ("median", "hdi_low", "hdi_high")}
            rows.append(pd.DataFrame({**labels, "horizon": np.arange(quarters), **band}))
    return pd.concat(rows, ignore_index=True)
