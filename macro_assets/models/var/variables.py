"""The VAR's variables, with what is believed of each before the data are seen."""

from dataclasses import dataclass

import pandas as pd

from macro_assets.inference.linear import Array
from macro_assets.models.outlook.economy import widening
from macro_assets.transforms.anchor import TARGET


@dataclass(frozen=True)
class VariablePrior:
    steady_state: float
    sd: float
    """Of the steady state."""
    persistence: float
    """Prior mean of its own first lag. Every other coefficient's is zero."""
    nominal: bool = False
    """It moves one for one with the inflation anchor, which was higher before 1998."""


PRIORS = {
    "inflation": VariablePrior(TARGET, 0.1, 0.6, nominal=True),
    "unemployment": VariablePrior(5.5, 1.0, 0.95),
    "gdp_quarterly": VariablePrior(0.75, 0.15, 0.0),
    "cash_rate": VariablePrior(4.5, 1.5, 0.95, nominal=True),
    "ulc_inflation": VariablePrior(TARGET, 0.5, 0.0, nominal=True),
}
VARIABLES = tuple(PRIORS)
COLUMNS = (
    "trimmed_mean_yy",
    "anchor",
    "log_gdp",
    "inflation",
    "unemployment",
    "cash_rate",
    "ulc_inflation",
)
"""What it reads of the outlook's inputs."""


def observations(data: pd.DataFrame) -> pd.DataFrame:
    """Return the data from their second quarter, less the anchor's excess over the target."""
    frame = data.assign(gdp_quarterly=data["log_gdp"].diff())[list(VARIABLES)]
    nominal = [name for name, belief in PRIORS.items() if belief.nominal]
    frame[nominal] = frame[nominal].sub(data["anchor"] - TARGET, axis=0)
    return frame.iloc[1:]


def noise_widening(periods: pd.PeriodIndex, last: pd.Period) -> Array:
    """In the lockdowns a quarter carries a hundredth of the usual weight."""
    return widening(periods, last, before_targeting=2, lockdowns=10)
