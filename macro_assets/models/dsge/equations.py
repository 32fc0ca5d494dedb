"""The model's equations, and the matrices that follow from them.

Variables are deviations from steady state: the gap in per cent, rates in per cent a year, hence
the fours. E is the rational expectation, and each shock is standard Normal.

    gap(t)       = [E gap(t+1) + habit gap(t−1)] / (1 + habit)
                   − (1 − habit) / (risk_aversion (1 + habit))
                     × [cash_rate(t) − E inflation(t+1) − natural_rate(t)] / 4
    inflation(t) = [discount E inflation(t+1) + indexation inflation(t−1)]
                   / (1 + discount indexation) + 4 phillips_slope gap(t) + cost_push(t)
    cash_rate(t) = smoothing cash_rate(t−1)
                   + (1 − smoothing) [inflation_response inflation(t) + gap_response gap(t)]
                   + policy_sd policy shock(t)
    natural_rate(t) = demand_persistence natural_rate(t−1) + demand_sd demand shock(t)
    cost_push(t)    = cost_push_persistence cost_push(t−1) + cost_push_sd cost-push shock(t)

Detrended GDP is the gap plus noise; inflation and the cash rate are observed exactly.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

VARIABLES = ("output_gap", "inflation", "cash_rate", "natural_rate", "cost_push")
OBSERVED = VARIABLES[:3]
SHOCKS = ("demand", "cost_push", "policy")

Values = Mapping[str, np.ndarray]
"""Each parameter has one value for each draw of a batch."""
Terms = dict[tuple[str, str], np.ndarray | float]


def right_hand_sides(p: Values) -> dict[str, Terms]:
    """Return each equation's coefficients by timing (lead, now, lag, shock) and name."""
    habit, smoothing = p["habit"], p["smoothing"]
    rate_effect = (1 - habit) / (p["risk_aversion"] * (1 + habit)) / 4
    phillips_weight = 1 / (1 + p["discount"] * p["indexation"])
    return {
        "output_gap": {
            ("lead", "output_gap"): 1 / (1 + habit),
            ("lag", "output_gap"): habit / (1 + habit),
            ("now", "cash_rate"): -rate_effect,
            ("lead", "inflation"): rate_effect,
            ("now", "natural_rate"): rate_effect,
        },
        "inflation": {
            ("lead", "inflation"): p["discount"] * phillips_weight,
            ("lag", "inflation"): p["indexation"] * phillips_weight,
            ("now", "output_gap"): 4 * p["phillips_slope"],
            ("now", "cost_push"): 1.0,
        },
        "cash_rate": {
            ("lag", "cash_rate"): smoothing,
            ("now", "inflation"): (1 - smoothing) * p["inflation_response"],
            ("now", "output_gap"): (1 - smoothing) * p["gap_response"],
            ("shock", "policy"): p["policy_sd"],
        },
        "natural_rate": {
            ("lag", "natural_rate"): p["demand_persistence"],
            ("shock", "demand"): p["demand_sd"],
        },
        "cost_push": {
            ("lag", "cost_push"): p["cost_push_persistence"],
            ("shock", "cost_push"): p["cost_push_sd"],
        },
    }


def steady_state(p: Values) -> np.ndarray:
    """Return what to add to a deviation to get a level, as [draw, variable]."""
    zero = np.zeros_like(p["mean_inflation"])
    levels = {
        "inflation": p["mean_inflation"],
        "cash_rate": p["mean_inflation"] + p["mean_real_rate"],
        "natural_rate": p["mean_real_rate"],
    }
    return np.column_stack([levels.get(name, zero) for name in VARIABLES])


def measurement_sd(p: Values) -> np.ndarray:
    """Return the sd of measurement error, as [draw, observed variable]."""
    return np.outer(p["gdp_noise_sd"], [name == "output_gap" for name in OBSERVED])


class System(NamedTuple):
    """0 = lead E z(t+1) + now z(t) + lag z(t−1) + shock e(t); each is [draw, equation, column]."""

    lead: np.ndarray
    now: np.ndarray
    lag: np.ndarray
    shock: np.ndarray


def system(p: Values) -> System:
    draws, size = len(p["habit"]), len(VARIABLES)
    columns = {"lead": VARIABLES, "now": VARIABLES, "lag": VARIABLES, "shock": SHOCKS}
    matrices = {timing: np.zeros((draws, size, len(names))) for timing, names in columns.items()}
    matrices["now"] -= np.eye(size)
    for variable, terms in right_hand_sides(p).items():
        row = VARIABLES.index(variable)
        for (timing, name), coefficient in terms.items():
            matrices[timing][:, row, columns[timing].index(name)] += coefficient
    return System(**matrices)
