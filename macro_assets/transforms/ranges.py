"""The range that each transform can plausibly take, well outside all that it has since 1959.

Two series can each be plausible and yet not belong together, as when unemployed persons are in
other units than the labour force.
"""

import numpy as np
import pandas as pd

from macro_assets.common.checks import Check

_BY_UNIT = {
    "%": (-3.0, 30.0),
    "points": (-20.0, 20.0),
    "% a quarter": (-20.0, 20.0),
    "% a year": (-15.0, 35.0),
    "share": (0.1, 0.6),
    "ratio": (-1.5, 1.5),
    "standard deviations": (-10.0, 10.0),
    "100 × log $m": (990.0, 1550.0),
}
_BY_NAME = {
    "unemployment_rate": (0.5, 25.0),
    "unemployment_change": (-8.0, 8.0),
    "import_price_growth_yy": (-35.0, 45.0),
    "oil_growth": (-150.0, 150.0),
    "oil_growth_yy_lag1": (-250.0, 250.0),
    "twi_growth": (-40.0, 40.0),
    "twi_growth_yy_lag1": (-60.0, 60.0),
}


def plausible_range(name: str, unit: str) -> tuple[float, float]:
    return _BY_NAME.get(name) or _BY_UNIT.get(unit, (-np.inf, np.inf))


def outside_range(name: str, unit: str, values: pd.Series) -> pd.Series:
    return values[~values.between(*plausible_range(name, unit))]


def range_check(name: str, unit: str, values: pd.Series) -> Check:
    """Warn of implausible values. Unless the user insisted, their sources were refused earlier."""
    outside, (low, high) = outside_range(name, unit, values), plausible_range(name, unit)
    detail = ""
    if len(outside):
        detail = (
            f"{name} is {outside.iloc[0]:.4g} in {outside.index[0]}, outside the plausible "
            f"{low:g} to {high:g} ({unit})"
        )
    return Check("range", outside.empty, len(outside), 0, detail, blocking=False)
