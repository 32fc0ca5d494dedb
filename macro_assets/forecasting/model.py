"""The one interface that a model offers in order to be pooled, updated and scored."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Self

import pandas as pd

from macro_assets.forecasting.forecast import HORIZON, Forecast, Forecaster
from macro_assets.forecasting.inputs import INPUTS, input_frame
from macro_assets.forecasting.settings import SampleSettings
from macro_assets.forecasting.update.gaussian_state import GaussianState
from macro_assets.forecasting.variables import ESTIMATES, measured
from macro_assets.inference.equations import Model
from macro_assets.inference.linear import Array
from macro_assets.inference.posterior import Posterior
from macro_assets.inference.seeds import derive_seed
from macro_assets.inference.settings import SamplingSettings

if TYPE_CHECKING:
    from macro_assets.inference.gate import Attempt, GatedFit

Sampler = Callable[[int, "Attempt"], Posterior]
"""A model's own sampler, which takes the number of chains and the draws to attempt."""


@dataclass(frozen=True)
class Fitted:
    data: pd.DataFrame
    posterior: Posterior
    seed: int
    """The seed of its forecasts' random shocks."""
    horizon: int = HORIZON
    checksum: str = ""
    """That of its posterior's file, if it was read from one."""

    @classmethod
    def from_seed(
        cls, data: pd.DataFrame, posterior: Posterior, fit_seed: int, checksum: str = ""
    ) -> Self:
        seed = derive_seed(fit_seed, "forecast", data.index[-1])
        return cls(data, posterior, seed, checksum=checksum)

    def estimates(self) -> dict[str, Array]:
        """Return the draws of each estimate's history, as [draw, quarter], for a lead model."""
        paths = self.posterior.pooled_paths()
        return {name: measured(name, paths) for name in ESTIMATES}

    @property
    def inflation(self) -> float:
        """The latest year-ended rate, as published."""
        return float(self.data["trimmed_mean_yy"].iloc[-1])

    @property
    def cash_rate(self) -> float:
        return float(self.data["cash_rate"].iloc[-1])


@dataclass(frozen=True)
class ForecastingModel:
    name: str
    """It also names its fit's asset, and its section of the settings."""
    label: str
    default_settings: SampleSettings
    declare: Callable[[pd.DataFrame, Any, str], Model | Sampler]
    """It takes the inputs, the settings and the name, and returns equations or a sampler."""
    forecaster: Callable[[Fitted], Forecaster]
    state: Callable[[Fitted, Forecast], GaussianState]
    """What it expects of every path ahead, centred on that forecast, for an update to revise."""
    series: tuple[str, ...] = INPUTS
    inputs: Callable[[Mapping[str, pd.Series], str, pd.Period], pd.DataFrame] = input_frame
    """It takes those series, the sample's start and the origin."""
    shocks: Mapping[str, str] = field(default_factory=dict)
    """The path that each named shock moves."""

    def fit(
        self, data: pd.DataFrame, settings: Any, sampling: SamplingSettings, seed: int
    ) -> "GatedFit":
        """Sample under the gate that every published result passes."""
        from macro_assets.inference.fitting import fit  # imports Numba
        from macro_assets.inference.gate import sample_until_converged

        declared = self.declare(data, settings, self.name)
        if isinstance(declared, Model):
            return fit(declared, sampling, seed, resume=True)
        return sample_until_converged(lambda more: declared(sampling.chains, more), sampling, seed)
