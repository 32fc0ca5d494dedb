"""Closed models, in which every variable has an equation: fitting them, and running them forward.

Such a model is declared with observed and unobserved variables alike as states. `given` puts the
data in, for a sampler. `simulate` solves the very same equations quarter by quarter, so a new term
enters forecasts and responses with no second copy.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from macro_assets.inference.equations import Equation, equation
from macro_assets.inference.linear import Array, Lagged, Linear

Values = Mapping[str, Array]
"""Each parameter is shaped [draw]."""
Paths = Mapping[str, Array]
"""Each variable is shaped [draw, quarter] or [quarter], and ends where the equations end."""


def given(
    equations: Iterable[Equation],
    observed: Mapping[str, Array],
    stand_ins: Mapping[str, Array | float] | None = None,
) -> tuple[Equation, ...]:
    """Put data in for the observed variables. A missing value drops its quarter.

    A variable with a stand-in takes that value in other variables' equations, which keep it.
    """
    filled = {
        name: np.where(np.isnan(observed[name]), value, observed[name])
        for name, value in (stand_ins or {}).items()
    }

    def with_data(each: Equation) -> Equation:
        known = {**observed, **{k: x for k, x in filled.items() if k != each.determines}}
        return equation(
            each.name,
            each.response.given(observed),
            *(replace(term, regressor=term.regressor.given(known)) for term in each.terms),
            noise=each.noise,
            moves_state=each.moves_state,
            determines=each.determines,
            widening=each.widening,
            unit=each.unit,
        )

    return tuple(each for each in map(with_data, equations) if len(each.rows))


def available(equations: Iterable[Equation], observed: Mapping[str, Array]) -> dict[str, int]:
    """Count the quarters that each equation could use if no other variable were ever missing."""
    counts = {}
    for each in equations:
        own = {name: values for name, values in observed.items() if name == each.determines}
        counts[each.name] = sum(len(x.rows) for x in given([each], own))
    return counts


def _lags(equations: Iterable[Equation]) -> list[Lagged]:
    parts = [part for eq in equations for part in (eq.response, *(t.regressor for t in eq.terms))]
    return [key for part in parts for key in part.weights]


def longest_lag(equations: Iterable[Equation]) -> int:
    return max(key.lag for key in _lags(equations))


def behind(equations: Sequence[Equation], variables: Iterable[str]) -> tuple[Equation, ...]:
    """Return the equations that determine these variables, directly or through others."""
    by_variable = {each.determines: each for each in equations}
    needed = list(variables)
    for name in needed:
        if name not in by_variable:
            raise ValueError(f"no equation determines {name}, so the model cannot be run forward")
        needed += {key.state for key in _lags([by_variable[name]])}.difference(needed)
    return tuple(each for each in equations if each.determines in needed)


def linear_form(
    each: Equation, values: Values, quarter: int
) -> tuple[Array | float, dict[Lagged, Array | float]]:
    """In one quarter, noise = constant + the sum of weight × variable(t − lag)."""
    constant = each.response.offset[quarter]
    weights: dict[Lagged, Array | float] = defaultdict(float)
    weights.update({key: weight[quarter] for key, weight in each.response.weights.items()})
    for term in each.terms:
        size = values[term.coefficient.name] if term.coefficient else 1.0
        constant = constant - size * term.regressor.offset[quarter]
        for key, weight in term.regressor.weights.items():
            if weight[quarter]:
                weights[key] = weights[key] - size * weight[quarter]
    return constant, weights


def draw_shocks(
    equations: Iterable[Equation], values: Values, quarters: int, random: np.random.Generator
) -> dict[str, Array]:
    """Draw each equation's noise in the last `quarters`, as [draw, quarter], by its variable.

    The second half of the draws mirrors the first, which steadies a forecast's median. The first
    takes evenly spaced quantiles in a random order, which steadies its bands.
    """
    from scipy.special import ndtri, stdtrit

    count, shocks = len(next(iter(values.values()))), {}
    for each in equations:
        if each.noise.skew or each.noise.location:
            raise ValueError(f"{each.name} has skewed noise, which cannot be mirrored")
        levels = (np.arange((count + 1) // 2) + 0.5) / ((count + 1) // 2)
        is_normal = each.noise.family != "student_t"
        sizes = ndtri(levels) if is_normal else stdtrit(each.noise.shape, levels)
        half = random.permuted(np.tile(sizes, (quarters, 1)), axis=1).T
        widening = np.broadcast_to(each.widening, each.response.offset.shape)[-quarters:]
        scale = values[each.noise.scale.name][:, None] * widening
        shocks[str(each.determines)] = scale * np.concatenate([half, -half])[:count]
    return shocks


def _by_quarter(paths: Paths) -> dict[str, list[Any]]:
    """Hold each quarter apart, so that one which all draws share stays a single number."""
    return {name: list(np.moveaxis(path, -1, 0)) for name, path in paths.items()}


def _residual(each: Equation, values: Values, paths: Mapping[str, list[Any]], quarter: int) -> Any:
    def value_of(part: Linear) -> Any:
        total = part.offset[quarter]
        for (name, lag), weights in part.weights.items():
            if weight := weights[quarter]:
                total = total + weight * paths[name][quarter - lag]
        return total

    residual = value_of(each.response)
    for term in each.terms:
        size = values[term.coefficient.name] if term.coefficient else 1.0
        residual = residual - size * value_of(term.regressor)
    return residual


def simulate(
    equations: Sequence[Equation],
    values: Values,
    known: Paths,
    quarters: int,
    shocks: Paths,
    floors: Mapping[str, float] | None = None,
) -> dict[str, Array]:
    """Fill each NaN in the last `quarters` of `known` from its equation, in the equations' order.

    A known value stands, so a path is imposed by giving it. A variable without shocks has none.
    Shocks shaped [experiment, draw, quarter] give paths of that shape.
    """
    if next(iter(known.values())).shape[-1] < quarters + longest_lag(equations):
        raise ValueError("the known paths are too short for the equations' lags")
    paths = _by_quarter(known)
    for place in range(-quarters, 0):
        for each in equations:
            variable = str(each.determines)
            if not np.isnan(paths[variable][place].flat[0]):
                continue
            paths[variable][place] = 0.0
            rest = _residual(each, values, paths, place)
            if np.isnan(rest.flat[0]):
                lacking = (k for k, lag in _lags([each]) if np.isnan(paths[k][place - lag]).any())
                raise ValueError(f"{each.name} uses {next(lacking)} before it is determined")
            noise = shocks[variable][..., place] if variable in shocks else 0.0
            solved = (noise - rest) / _own_weight(each, values, place)
            paths[variable][place] = np.maximum(solved, (floors or {}).get(variable, -np.inf))
    draws = next(iter(values.values())).shape
    shape = np.broadcast_shapes(draws, *(np.shape(each)[:-1] for each in shocks.values()))
    return {
        name: np.moveaxis(np.stack([np.broadcast_to(x, shape) for x in paths.pop(name)]), 0, -1)
        for name in known
    }


def _own_weight(each: Equation, values: Values, quarter: int) -> Any:
    own = Lagged(str(each.determines), 0)
    if any(own in term.regressor.weights for term in each.terms):
        return linear_form(each, values, quarter)[1][own]
    return each.response.weights[own][quarter]


def causal(each: Equation) -> Equation:
    return replace(each, terms=tuple(term for term in each.terms if term.is_causal))


def shocks_behind(each: Equation, values: Values, paths: Paths, quarters: int) -> Array:
    """Return the noise with which an equation gives the last `quarters` of these paths."""
    by_quarter = _by_quarter(paths)
    return np.column_stack([_residual(each, values, by_quarter, at) for at in range(-quarters, 0)])


def largest_roots(equations: Sequence[Equation], values: Values) -> Array:
    """Return each draw's largest modulus among the roots of the last quarter's dynamics."""
    count = len(next(iter(values.values())))
    deepest: dict[str, int] = defaultdict(int)
    for key in _lags(equations):
        deepest[key.state] = max(deepest[key.state], key.lag)
    past = [Lagged(name, lag + 1) for name, depth in deepest.items() for lag in range(depth)]
    # Each variable, at each lag, as its weights on the past.
    on_past = {
        key: np.broadcast_to(row, (count, len(past)))
        for key, row in zip(past, np.eye(len(past)), strict=True)
    }
    for each in equations:
        solved = Lagged(str(each.determines), 0)
        _, weights = linear_form(each, values, -1)
        own = weights.pop(solved)
        parts = (np.reshape(-size / own, (-1, 1)) * on_past[key] for key, size in weights.items())
        on_past[solved] = sum(parts, np.zeros((count, len(past))))
    step = np.stack([on_past[Lagged(key.state, key.lag - 1)] for key in past], axis=1)
    return np.abs(np.linalg.eigvals(step)).max(axis=1)
