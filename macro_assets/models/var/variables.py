"""The VAR's variables, with what is believed of each before the data are seen."""

from dataclasses import dataclass

import pandas as pd

from macro_assets.inference.linear import Array
from macro_assets.models.outlook.economy import widening
from macro_assets.transforms.anchor import TARGET

_USUAL_GROWTH = 0.75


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
    "gdp_quarterly": VariablePrior(_USUAL_GROWTH, 0.1, 0.0),
    "cash_rate": VariablePrior(4.5, 1.5, 0.95, nominal=True),
    "ulc_inflation": VariablePrior(TARGET, 0.5, 0.0, nominal=True),
}
VARIABLES = tuple(PRIORS)
COLUMNS = (
    "trimmed_mean_yy",
    "anchor",
    "log_gdp",
    "usual_growth",
    "inflation",
    "unemployment",
    "cash_rate",
    "ulc_inflation",
)
"""What it reads of the outlook's inputs."""


def drifts(data: pd.DataFrame, quarters: pd.PeriodIndex) -> pd.DataFrame:
    """Return how far each variable's steady state has drifted, which then stays where it is.

    Nominal ones follow the anchor, and GDP growth follows its mean over the past ten years.
    """
    found = pd.DataFrame(0.0, data.index, VARIABLES)
    for name in (name for name, belief in PRIORS.items() if belief.nominal):
        found[name] = data["anchor"] - TARGET
    # An earlier release's fit has no such input.
    found["gdp_quarterly"] = data.get("usual_growth", _USUAL_GROWTH) - _USUAL_GROWTH
    return found.reindex(data.index.union(quarters)).ffill().loc[quarters]


def observations(data: pd.DataFrame) -> pd.DataFrame:
    """Return the data from their second quarter, less those drifts."""
    frame = data.assign(gdp_quarterly=data["log_gdp"].diff())[list(VARIABLES)]
    return (frame - drifts(data, data.index)).iloc[1:]


def noise_widening(periods: pd.PeriodIndex, last: pd.Period) -> Array:
    """In the lockdowns a quarter carries a hundredth of the usual weight."""
    return widening(periods, last, before_targeting=2, lockdowns=10)
