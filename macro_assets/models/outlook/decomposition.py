"""Price and wage inflation by source, with inertia traced back to whatever first caused it."""

from typing import get_args

import numpy as np
import pandas as pd

from macro_assets.inference.equations import Equation, Role
from macro_assets.inference.linear import Array
from macro_assets.inference.posterior import Posterior
from macro_assets.models.outlook.economy import Economy
from macro_assets.models.outlook.model import declare, observed

CURVES = ("prices", "ulc", "wages")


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
        parts = {name: part.mean(axis=0) for name, part in _parts(each, values, paths).items()}
        frame = (pd.DataFrame({"observed": actual, **parts}) / 4).assign(
            equation=each.name, period=data.index.astype(str)
        )
        frames.append(frame.dropna())
    return pd.concat(frames, ignore_index=True)


def _parts(each: Equation, values: dict[str, Array], paths: dict[str, Array]) -> dict[str, Array]:
    """Return each part as [draw, quarter]. What precedes the equation counts as anchor."""
    variable, count = str(each.determines), len(values[each.noise.scale.name])
    actual = paths[variable]
    parts = {role: np.zeros((count, len(actual))) for role in (*get_args(Role), "residual")}
    inertia: list[tuple[int, Array]] = []
    for term in each.terms:
        size = values[term.coefficient.name] if term.coefficient else np.ones((count, 1))
        direct = term.regressor.given({variable: np.zeros(len(actual))})
        parts[term.role] += size * direct.evaluate(paths)
        own = (item for item in term.regressor.weights.items() if item[0].state == variable)
        inertia += [(key.lag, size * weight) for key, weight in own]
    applies = np.zeros(len(actual), bool)
    for t in range(len(actual)):
        for part in parts.values():
            part[:, t] += sum(weight[:, t] * part[:, t - lag] for lag, weight in inertia)
        unexplained = actual[t] - sum(part[:, t] for part in parts.values())
        applies[t] = np.isfinite(unexplained).all()
        parts["residual"][:, t] += unexplained if applies[t] else 0.0
        if not applies[t]:
            for name, part in parts.items():
                part[:, t] = actual[t] if name == "anchor" else 0.0
    return {name: np.where(applies, part, np.nan) for name, part in parts.items()}
