"""Price and wage inflation by source, with inertia traced back to whatever first caused it."""

from collections.abc import Callable, Sequence
from typing import get_args

import numpy as np
import pandas as pd

from macro_assets.inference.equations import Equation, Role, Term
from macro_assets.inference.linear import Array
from macro_assets.inference.posterior import Posterior
from macro_assets.models.outlook.economy import Economy
from macro_assets.models.outlook.model import declare, observed

CURVES = ("prices", "ulc", "wages")
RESIDUAL = "residual"


def decompose(data: pd.DataFrame, posterior: Posterior) -> pd.DataFrame:
    """Return the rows of `decompositions`: posterior means, in per cent a quarter."""
    values = posterior.pooled_values()
    curves = [
        each
        for each in declare(Economy(data))
        if each.name in CURVES and each.noise.scale.name in values
    ]
    paths = observed(data) | posterior.pooled_paths()
    frames = []
    for each in curves:
        actual = paths[str(each.determines)]
        found = carried_terms(each, values, paths, lambda term: term.role, get_args(Role))
        parts = {name: part.mean(axis=0) for name, part in found.items()}
        frame = (pd.DataFrame({"observed": actual, **parts}) / 4).assign(
            equation=each.name, period=data.index.astype(str)
        )
        frames.append(frame.dropna())
    return pd.concat(frames, ignore_index=True)


def carried_terms(
    each: Equation,
    values: dict[str, Array],
    paths: dict[str, Array],
    part_of: Callable[[Term], str],
    names: Sequence[str],
) -> dict[str, Array]:
    """Carry each term through the equation's own lags, and return the parts as [draw, quarter].

    What precedes the equation goes to the first name.
    """
    variable, count = str(each.determines), len(values[each.noise.scale.name])
    actual, length = paths[variable], len(each.response.offset)
    parts = {name: np.zeros((count, length)) for name in (*names, RESIDUAL)}
    inertia = [(key.lag, -weight[None]) for key, weight in each.response.weights.items() if key.lag]
    for term in each.terms:
        size = values[term.coefficient.name] if term.coefficient else np.ones((count, 1))
        direct = term.regressor.given({variable: np.zeros(length)})
        parts[part_of(term)] += size * direct.evaluate(paths)
        own = (item for item in term.regressor.weights.items() if item[0].state == variable)
        inertia += [(key.lag, size * weight) for key, weight in own]
    applies = np.zeros(length, bool)
    for t in range(length):
        for part in parts.values():
            part[:, t] += sum(weight[:, t] * part[:, t - lag] for lag, weight in inertia)
        unexplained = actual[..., t] - sum(part[:, t] for part in parts.values())
        applies[t] = np.isfinite(unexplained).all()
        if not applies[t]:
            for name, part in parts.items():
                part[:, t] = actual[..., t] if name == names[0] else 0.0
        else:
            parts[RESIDUAL][:, t] += unexplained
    return {name: np.where(applies, part, np.nan) for name, part in parts.items()}
