"""Scenarios as warehouse rows: their paths, outcomes and the transmission of policy by channel."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from macro_assets.common.checks import Check
from macro_assets.inference.linear import Array
from macro_assets.inference.posterior import Posterior
from macro_assets.inference.summaries import summarise
from macro_assets.models.scenarios.projection import (
    CHANNELS,
    UNEMPLOYMENT_FLOOR,
    Start,
    project,
    with_shocks,
    without_shocks,
)
from macro_assets.models.scenarios.settings import USUAL_HORIZON, ScenarioSettings

METHODS = ("deterministic", "monte_carlo")
MOVES_BP = (200, 100, 50, 25, 0, -25, -50, -100, -200)
TARGET_BAND = (2.0, 3.0)
MAX_FLOOR_SHARE = 0.01


def move_name(basis_points: float) -> str:
    return f"{basis_points:+g}bp" if basis_points else "hold"


def standard_moves(horizon: int) -> dict[str, list[float]]:
    return {move_name(move): [move / 100] * horizon for move in MOVES_BP}


def _bands(start: Start, paths: Mapping[str, Array]) -> pd.DataFrame:
    rows = []
    for variable, samples in paths.items():
        summary = summarise(samples)
        quarters = pd.period_range(start.quarter + 1, periods=samples.shape[1]).astype(str)
        bands = {column: summary[column] for column in ("median", "hdi_low", "hdi_high")}
        rows.append(pd.DataFrame({"variable": variable, "period": quarters, **bands}))
    return pd.concat(rows, ignore_index=True)


def run_scenarios(
    posterior: Posterior,
    start: Start,
    scenarios: Mapping[str, Sequence[float]],
    method: str,
    settings: ScenarioSettings,
    seed: int,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return rows of `scenarios` and `scenario_outcomes`. Every scenario meets the same shocks."""
    if method == "monte_carlo":
        draws = with_shocks(posterior, settings.horizon, settings.draws, seed)
    else:
        draws = without_shocks(posterior, settings.horizon)
    rows, outcomes = [], []
    for name, distances in scenarios.items():
        paths = project(start, draws, distances, settings)
        rows.append(_bands(start, paths).assign(method=method, scenario=name))
        inflation, (low, high) = paths["inflation"][:, -1], TARGET_BAND
        outcomes.append(
            {
                "method": method,
                "scenario": name,
                "period": str(start.quarter + settings.horizon),
                "p_inflation_in_band": np.mean((inflation >= low) & (inflation <= high)),
                "p_inflation_above_band": np.mean(inflation > high),
                "floor_share": np.mean((paths["unemployment"] <= UNEMPLOYMENT_FLOOR).any(axis=1)),
            }
        )
    return pd.concat(rows, ignore_index=True), pd.DataFrame(outcomes)


def scenario_checks(outcomes: pd.DataFrame, settings: ScenarioSettings) -> tuple[Check, Check]:
    share, short = float(outcomes["floor_share"].max()), settings.horizon <= USUAL_HORIZON
    drift = "Nothing pulls unemployment back to the NAIRU, so quarters beyond the fourth drift."
    floored = f"Unemployment reaches its floor of 1% in up to {share:.1%} of a scenario's draws."
    rare = share <= MAX_FLOOR_SHARE
    return (
        Check("horizon", short, settings.horizon, USUAL_HORIZON, "" if short else drift, False),
        Check("unemployment_floor", rare, share, MAX_FLOOR_SHARE, floored, False),
    )


def transmission(posterior: Posterior, start: Start, settings: ScenarioSettings) -> pd.DataFrame:
    """Return the effect of 100bp against holding, through each channel alone and through all."""
    draws = without_shocks(posterior, settings.horizon)
    hold = project(start, draws, [0.0] * settings.horizon, settings)
    rows = []
    for name, channels in ({each: [each] for each in CHANNELS} | {"total": [*CHANNELS]}).items():
        raised = project(start, draws, [1.0] * settings.horizon, settings, channels)
        effects = {
            key: raised[key] - hold[key] for key in ("output_gap", "unemployment", "inflation")
        }
        rows.append(_bands(start, effects).assign(channel=name))
    return pd.concat(rows, ignore_index=True)
