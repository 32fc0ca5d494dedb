"""Closed models, in which every variable has an equation: fitting them, and running them forward.

Such a model is declared with observed and unobserved variables alike as states. `given` puts the
data in, for a sampler. `simulate` solves the very same equations quarter by quarter, so a new term
enters forecasts and responses with no second copy.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from macro_assets.inference.equations import Equation, Term, equation
from macro_assets.inference.linear import Array, Lagged

Values = Mapping[str, Array]
"""Each parameter, as [draw]."""
Paths = Mapping[str, Array]
"""Each variable, as [draw, quarter] or [quarter], ending where the equations end."""


def given(equations: Iterable[Equation], observed: Mapping[str, Array]) -> tuple[Equation, ...]:
    """The equations with data for the observed variables. A missing value drops its quarter."""
    with_data = (
        equation(
            each.name,
            each.response.given(observed),
            *(Term(t.coefficient, t.regressor.given(observed), t.role) for t in each.terms),
            noise=each.noise,
            moves_state=each.moves_state,
            determines=each.determines,
            widening=each.widening,
        )
        for each in equations
    )
    return tuple(each for each in with_data if len(each.rows))


def longest_lag(equations: Iterable[Equation]) -> int:
    parts = [part for eq in equations for part in (eq.response, *(t.regressor for t in eq.terms))]
    return max(key.lag for part in parts for key in part.weights)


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
    """Each equation's noise in the last `quarters`, as [draw, quarter], by its variable.

    The second half of the draws mirrors the first, which steadies a forecast's median.
    """
    count, shocks = len(next(iter(values.values()))), {}
    for each in equations:
        if each.determines is None:
            continue
        if each.noise.skew or each.noise.location:
            raise ValueError(f"{each.name} has skewed noise, which cannot be mirrored")
        half = each.noise.draw(random, ((count + 1) // 2, quarters))
        widening = np.broadcast_to(each.widening, each.response.offset.shape)[-quarters:]
        scale = values[each.noise.scale.name][:, None] * widening
        shocks[each.determines] = scale * np.concatenate([half, -half])[:count]
    return shocks


def simulate(
    equations: Sequence[Equation],
    values: Values,
    known: Paths,
    shocks: Paths,
    floors: Mapping[str, float] | None = None,
) -> dict[str, Array]:
    """Fill in every NaN of `known` from its equation, in the order of time and of `equations`.

    A known value stands, so a path is imposed by giving it. Quarters too early to have all their
    lags in `known` are left as they are.
    """
    solved = [each for each in equations if each.determines]
    count, length = len(next(iter(values.values()))), next(iter(known.values())).shape[-1]
    first = len(solved[0].response.offset) - length
    # Quarters come first, so that each is one block of memory.
    paths = {name: np.broadcast_to(path, (count, length)).T.copy() for name, path in known.items()}
    for place in range(longest_lag(solved), length):
        for each in solved:
            variable = str(each.determines)
            if not np.isnan(paths[variable][place, 0]):
                continue
            rest, weights = linear_form(each, values, first + place)
            own = weights.pop(Lagged(variable, 0))
            for key, weight in weights.items():
                if np.isnan(paths[key.state][place - key.lag, 0]):
                    raise ValueError(f"{each.name} uses {key.state} before it is determined")
                rest = rest + weight * paths[key.state][place - key.lag]
            noise = shocks[variable][..., place] if variable in shocks else 0.0
            floor = (floors or {}).get(variable, -np.inf)
            paths[variable][place] = np.maximum((noise - rest) / own, floor)
    return {name: path.T for name, path in paths.items()}
