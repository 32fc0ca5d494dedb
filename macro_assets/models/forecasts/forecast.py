"""A forecast as draws, in the measures that the RBA reports."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from macro_assets.inference.linear import Array
from macro_assets.inference.posterior import Posterior

HORIZON = 12
_POSTERIOR_DRAWS = 2000


@dataclass(frozen=True)
class Forecast:
    origin: pd.Period
    draws: Mapping[str, Array]
    """Each variable as [draw, quarter], from the quarter after the origin."""
    stance: Array | None = None
    """The cash rate less its neutral level, for a model that has one."""

    @property
    def periods(self) -> pd.PeriodIndex:
        return pd.period_range(self.origin + 1, periods=self.draws["inflation"].shape[1])

    def median(self, variable: str) -> Array:
        return np.median(self.draws[variable], axis=0)


def spread_over(posterior: Posterior) -> NDArray[np.intp]:
    """The pooled draws that a forecast uses, evenly spaced."""
    available = int(np.prod(posterior.shape))
    return np.linspace(0, available - 1, min(available, _POSTERIOR_DRAWS)).astype(np.intp)


def year_ended(paths: Mapping[str, Array], horizon: int) -> dict[str, Array]:
    """From annualised inflation and 100 × log GDP, each [draw, quarter] with a year of history."""
    quarterly, gdp = paths["inflation"], paths["log_gdp"]
    end = quarterly.shape[1]
    return {
        "inflation": np.mean([quarterly[:, end - horizon - k : end - k] for k in range(4)], axis=0),
        "unemployment": paths["unemployment"][:, -horizon:],
        "gdp_growth": 100 * np.expm1((gdp[:, -horizon:] - gdp[:, -horizon - 4 : -4]) / 100),
        "cash_rate": paths["cash_rate"][:, -horizon:],
    }
