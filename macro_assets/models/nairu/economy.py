"""The data and the unobserved states, under the names that the equations use."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from macro_assets.inference.linear import Array, Linear, state

REGIME_STARTS = {
    "pre_gfc": pd.Period("1900Q1"),
    "gfc": pd.Period("2008Q4"),
    "covid": pd.Period("2021Q1"),
}


def regime_of(quarter: pd.Period) -> str:
    return [name for name, start in REGIME_STARTS.items() if quarter >= start][-1]


@dataclass(frozen=True)
class Economy:
    data: pd.DataFrame

    def __getitem__(self, column: str) -> Array:
        return self.data[column].to_numpy(dtype=float)

    @property
    def ones(self) -> Array:
        return np.ones(len(self.data))

    @property
    def quarter_number(self) -> np.ndarray:
        return np.arange(1, len(self.data) + 1)

    def in_regime(self, regime: str) -> Array:
        return np.array([regime_of(quarter) == regime for quarter in self.data.index], dtype=float)

    @property
    def nairu(self) -> Linear:
        return state("nairu", len(self.data))

    @property
    def output_gap(self) -> Linear:
        return state("output_gap", len(self.data))

    @property
    def potential(self) -> Linear:
        return self["log_gdp"] - self.output_gap

    @property
    def potential_growth(self) -> Linear:
        """Growth is year-ended, so it starts a year into the sample."""
        return self.potential.change(4)

    @property
    def unemployment_gap(self) -> Linear:
        return self["unemployment_rate"] - self.nairu

    @property
    def slack(self) -> Linear:
        """(U − NAIRU) / U"""
        return self.unemployment_gap / self["unemployment_rate"]
