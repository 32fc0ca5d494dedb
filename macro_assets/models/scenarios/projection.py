"""The recursion behind every scenario.

    gap(t) = rho_is gap(t−1) − beta_is rate gap(t−2) − delta_dsr dsr + eta_hw housing
    U(t)   = U(t−1) + multiplier × beta_okun gap(t)
    π(t)   = anchor + gamma_pi (U(t) − NAIRU) / U(t) + fx

With d the cash rate's distance from its level at T, every channel at T+h uses d(T+h−1).
"""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from macro_assets.inference.linear import Array
from macro_assets.inference.posterior import Posterior
from macro_assets.models.nairu import states
from macro_assets.models.nairu.economy import regime_of
from macro_assets.models.scenarios.settings import ScenarioSettings
from macro_assets.models.scenarios.terms import without_data
from macro_assets.transforms.basics import annualised, per_quarter

CHANNELS = ("interest_rate", "debt_servicing", "housing_wealth", "exchange_rate")
UNEMPLOYMENT_FLOOR = 1.0
_NORMAL_SHOCKS = ("epsilon_is", "epsilon_okun", "epsilon_pi")
_SHOCKS = (*_NORMAL_SHOCKS, "nairu_innovation", "potential_innovation")


@dataclass(frozen=True)
class Start:
    """Scenarios start from the economy in the sample's last quarter, T."""

    data: pd.DataFrame
    """These are the model's inputs."""
    dsr_change: float
    housing_growth: float
    """This is the latest published figure, which may be a quarter old."""

    @property
    def quarter(self) -> pd.Period:
        return self.data.index[-1]

    def last(self, column: str) -> float:
        return float(self.data[column].iloc[-1])


def start_from(data: pd.DataFrame, dsr_change: pd.Series, housing_growth: pd.Series) -> Start:
    end = data.index[-1]
    return Start(data, float(dsr_change[end]), float(housing_growth.loc[:end].iloc[-1]))


@dataclass(frozen=True)
class ScenarioDraws:
    """Coefficients and states at T are each [draw], and shocks are each [quarter ahead, draw]."""

    values: Mapping[str, Array]
    shocks: Mapping[str, Array]


def without_shocks(posterior: Posterior, horizon: int) -> ScenarioDraws:
    values = {name: draws[:, 0] for name, draws in posterior.pooled_values().items()}
    values |= {name: paths[:, -1] for name, paths in posterior.pooled_paths().items()}
    return ScenarioDraws(values, {name: np.zeros((horizon, 1)) for name in _SHOCKS})


def with_shocks(posterior: Posterior, horizon: int, count: int, seed: int) -> ScenarioDraws:
    """Draw shocks quarter by quarter, so that a longer horizon extends a shorter one."""
    random = np.random.default_rng(seed)
    every = without_shocks(posterior, horizon).values
    available = len(every["nairu"])
    chosen = random.choice(available, count, replace=count > available)
    values = {name: each[chosen] for name, each in every.items()}
    nairu_steps, potential_steps = states.FAT_TAILED_NAIRU_STEPS, states.SKEWED_POTENTIAL_STEPS
    shocks = defaultdict(list)
    for _ in range(horizon):
        for name in _NORMAL_SHOCKS:
            shocks[name].append(values[name] * random.standard_normal(count))
        for noise in (nairu_steps, potential_steps):
            shocks[noise.scale.name].append(values[noise.scale.name] * noise.draw(random, count))
    return ScenarioDraws(values, {name: np.array(each) for name, each in shocks.items()})


def project(
    start: Start,
    draws: ScenarioDraws,
    distances: Sequence[float],
    settings: ScenarioSettings,
    channels: Collection[str] = CHANNELS,
) -> dict[str, Array]:
    """Project each variable as [draw, quarter ahead]. `distances` are d(T+1), d(T+2) and so on."""
    value, shock = {**without_data(start.data), **draws.values}, draws.shocks
    gap, nairu = value["output_gap"], value["nairu"]
    unemployment, potential = start.last("unemployment_rate"), start.last("log_gdp") - gap
    drift = states.cobb_douglas_drift(start.data)[-1]
    anchor = per_quarter(start.last("inflation_anchor"))
    slope = value[f"gamma_pi_{regime_of(start.quarter)}"]
    paths = defaultdict(list)
    for ahead, distance in enumerate(distances):
        earlier = distances[ahead - 1] if ahead else 0.0
        rate, servicing, housing, currency = (earlier if x in channels else 0.0 for x in CHANNELS)
        rate_gap = start.last("rate_gap") + rate if ahead else start.last("rate_gap_lag1")
        dsr = settings.dsr_pass_through * servicing if ahead else start.dsr_change
        gap = (
            value["rho_is"] * gap
            - value["beta_is"] * rate_gap
            - value["delta_dsr"] * dsr
            + value["eta_hw"] * (start.housing_growth - settings.housing_pass_through * housing)
            + shock["epsilon_is"][ahead]
        )
        rise = settings.demand_multiplier * value["beta_okun"] * gap + shock["epsilon_okun"][ahead]
        unemployment = np.maximum(unemployment + rise, UNEMPLOYMENT_FLOOR)
        nairu = nairu + shock["nairu_innovation"][ahead]
        potential = potential + drift + shock["potential_innovation"][ahead]
        inflation = (
            anchor
            + slope * (unemployment - nairu) / unemployment
            - settings.fx_pass_through * currency
            + shock["epsilon_pi"][ahead]
        )
        paths["cash_rate"].append(np.full_like(gap, start.last("cash_rate") + distance))
        paths["output_gap"].append(gap)
        paths["unemployment"].append(unemployment)
        paths["unemployment_gap"].append(unemployment - nairu)
        paths["inflation"].append(annualised(inflation))
        paths["gdp"].append(potential + gap)
        paths["potential_output"].append(potential)
    return {name: np.column_stack(each) for name, each in paths.items()}
