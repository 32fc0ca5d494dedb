"""Price and wage inflation, split by the roles of their equations' terms."""

from typing import get_args

import numpy as np
import pandas as pd

from macro_assets.inference.equations import Model, Role
from macro_assets.inference.posterior import Posterior

CURVES = ("prices", "ulc", "hcoe")
NEGLIGIBLE = 0.1
"""Below this many points a year, demand and supply together are not called a driver."""


def decompose(model: Model, posterior: Posterior) -> pd.DataFrame:
    """Split inflation, in per cent a quarter, by posterior means, since medians do not add up."""
    values, states = posterior.pooled_values(), posterior.pooled_paths()
    frames = []
    for equation in (each for each in model.equations if each.name in CURVES):
        parts = {role: np.zeros(len(equation.rows)) for role in get_args(Role)}
        for term, draws in zip(equation.terms, equation.contributions(values, states), strict=True):
            parts[term.role] += np.atleast_2d(draws).mean(axis=0)
        rows = {
            "equation": equation.name,
            "period": model.periods[equation.rows].astype(str),
            "observed": equation.response.evaluate(states, equation.rows),
            **parts,
            "residual": np.atleast_2d(equation.residual(values, states)).mean(axis=0),
        }
        frames.append(pd.DataFrame(rows))
    return pd.concat(frames, ignore_index=True)


def read_last_year(decomposition: pd.DataFrame) -> pd.DataFrame:
    """Sum each part over the last four quarters, and give the first reading that holds."""
    recent = decomposition.groupby("equation", sort=False).tail(4)
    last_year = recent.groupby("equation", sort=False)
    sums = last_year.sum(numeric_only=True).assign(period=last_year["period"].last())
    demand, supply = sums["demand"].abs(), sums["supply"].abs()
    readings = {
        "neither": demand + supply < NEGLIGIBLE,
        "unexplained": sums["residual"].abs() > np.maximum(demand, supply),
        "demand": demand >= 2 * supply,
        "supply": supply >= 2 * demand,
    }
    sums["reading"] = np.select(list(readings.values()), list(readings), default="both")
    return sums.reset_index()
