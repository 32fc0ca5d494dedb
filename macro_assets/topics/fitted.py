"""A stored fit with its data, read alike by steps and commands so that they agree."""

from dataclasses import dataclass

import pandas as pd

from macro_assets.engine.step import Context
from macro_assets.inference.posterior import Posterior
from macro_assets.inference.seeds import derive_seed
from macro_assets.warehouse.snapshot import Snapshot


@dataclass(frozen=True)
class Fitted:
    data: pd.DataFrame
    posterior: Posterior
    fit_seed: int

    @property
    def seed(self) -> int:
        """For the shocks of its forecasts."""
        return derive_seed(self.fit_seed, "forecast", self.data.index[-1])

    @property
    def inflation(self) -> float:
        """The latest year-ended rate, as published."""
        return float(self.data["trimmed_mean_yy"].iloc[-1])

    @property
    def cash_rate(self) -> float:
        return float(self.data["cash_rate"].iloc[-1])


def from_context(context: Context, asset: str) -> Fitted | None:
    """None if the fit was skipped."""
    record = context.records[asset]
    if record.posterior is None:
        return None
    return Fitted(context.model_inputs(asset), context.posterior(asset), int(record.seed or 0))


def from_snapshot(published: Snapshot, model: str) -> Fitted:
    seed = int(published.result(model)["seed"])
    return Fitted(published.model_inputs(model), published.draws(model), seed)
