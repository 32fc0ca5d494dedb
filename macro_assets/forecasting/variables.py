"""Each forecast variable, once. Every table, page and sheet loops over VARIABLES."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from macro_assets.inference.linear import Array


@dataclass(frozen=True)
class ForecastVariable:
    name: str
    label: str
    short_label: str
    unit: str
    measure: str
    """How it is measured, as a chart's subtitle says it."""
    formula: Callable[..., Array]
    """It takes a model's quarterly paths, named as in `inputs.py`, with quarters on the last axis.

    It may look back four quarters. A model that lacks one of the paths does not forecast it.
    """
    observed_column: str | None = None
    """The input that holds it as published. Without one, the formula is applied to the inputs."""
    is_instrument: bool = False
    """The RBA sets it, so it is not pooled, and the RBA's own figure is an assumption."""
    quarters_charted: int = 24

    @property
    def paths(self) -> tuple[str, ...]:
        return tuple(inspect.signature(self.formula).parameters)

    @property
    def decimals(self) -> int:
        return 2 if self.is_instrument else 1

    def from_paths(self, paths: Mapping[str, Array]) -> Array:
        return self.formula(*(paths[name] for name in self.paths))

    def observed(self, inputs: pd.DataFrame) -> pd.Series:
        if self.observed_column:
            return inputs[self.observed_column].dropna()
        paths = {name: inputs[name].to_numpy() for name in self.paths}
        return pd.Series(self.from_paths(paths), inputs.index).dropna()


def lagged(path: Array, quarters: int) -> Array:
    earlier = np.full(path.shape, np.nan)
    earlier[..., quarters:] = path[..., : path.shape[-1] - quarters]
    return earlier


_DECLARED = (
    ForecastVariable(
        "inflation", "Trimmed mean inflation", "Inflation", "% a year", "Year-ended, per cent",
        lambda inflation: np.mean([lagged(inflation, k) for k in range(4)], axis=0),
        observed_column="trimmed_mean_yy",
    ),
    ForecastVariable(
        "unemployment", "Unemployment rate", "Unemployment", "%", "Quarterly average, per cent",
        lambda unemployment: unemployment,
        quarters_charted=16,
    ),
    ForecastVariable(
        "gdp_growth", "GDP growth", "GDP growth", "% a year", "Year-ended, per cent",
        lambda log_gdp: 100 * np.expm1((log_gdp - lagged(log_gdp, 4)) / 100),
        quarters_charted=12,
    ),
    ForecastVariable(
        "cash_rate", "Cash rate", "Cash rate", "% a year", "Quarter's last month, per cent",
        lambda cash_rate: cash_rate,
        is_instrument=True,
    ),
)  # fmt: skip
VARIABLES = {each.name: each for each in _DECLARED}
OUTCOMES = {name: each for name, each in VARIABLES.items() if not each.is_instrument}
"""The variables that are pooled, and scored against the RBA."""
ESTIMATES = {
    "nairu": "NAIRU",
    "output_gap": "Output gap",
    "potential_growth": "Potential growth",
    "neutral_rate": "Real neutral rate",
}
"""What is never observed, by its label. The pool's lead model estimates each."""


def from_paths(paths: Mapping[str, Array], quarters: int) -> dict[str, Array]:
    """Return the last `quarters` of each variable that these [draw, quarter] paths give."""
    return {
        name: each.from_paths(paths)[:, -quarters:]
        for name, each in VARIABLES.items()
        if set(each.paths) <= paths.keys()
    }
