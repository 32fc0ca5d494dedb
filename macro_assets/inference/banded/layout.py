"""A declared model, flattened into the arrays that the compiled sampler reads."""

from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from macro_assets.inference.equations import Equation, Model
from macro_assets.inference.linear import Array, Lagged

Indices = NDArray[np.int64]


class Layout(NamedTuple):
    """Equation e has residual(t) = Σ value × offset(t) + Σ value × loading(t) × state(t − lag).

    `values` holds the free parameters, then the fixed ones, then the constant 1. A *slot* is one
    state at one lag in one equation. Interleaving states by quarter keeps the band narrow.
    """

    values: Array
    priors: Array
    """The axes are [free parameter, (mean, sd, lower, upper, softness of the bound)]."""
    observed: Array
    """Each [equation, quarter] is 1 where the equation applies, and otherwise 0."""
    spans: Indices
    """The axes are [equation, (the first quarter where it applies, one past the last)]."""
    learns: NDArray[np.bool_]
    """Each [equation] is true if its noise scale, or a coefficient on a state, is free."""
    scales: Indices
    """Each [equation] gives the place in `values` of its noise scale."""
    noises: Array
    """The axes are [equation, (Student-t freedom or 0, skew correlation or 0, location)]."""
    offset_keys: Indices
    """The axes are [offset, (equation, value)]."""
    offsets: Array
    slots: Indices
    """The axes are [slot, (equation, lag, place in the state vector at quarter 0)]."""
    loading_keys: Indices
    """The axes are [loading, (slot, value)]."""
    loadings: Array
    pairs: Indices
    """The axes are [pair of slots in one equation, (later in the state vector, earlier)]."""
    states: int
    bandwidth: int
    sweeps: int
    """Each iteration draws the states and mixing variables this many times."""


def lay_out(model: Model) -> Layout:
    quarters, states = len(model.periods), list(model.states)
    place = {name: index for index, name in enumerate([*model.priors, *model.fixed])}
    observed = np.zeros((len(model.equations), quarters))
    offset_keys, offsets, loading_keys, loadings = [], [], [], []
    slots: list[tuple[int, int, int]] = []
    pairs: list[tuple[int, int]] = []

    for number, equation in enumerate(model.equations):
        observed[number, equation.rows] = 1.0
        slot_of: dict[Lagged, int] = {}
        parts = [(len(place), equation.response)] + [
            (place[each.coefficient.name] if each.coefficient else len(place), -each.regressor)
            for each in equation.terms
        ]
        for value, part in parts:
            part = (part / equation.widening).where(observed[number] > 0, otherwise=0.0)
            if part.offset.any():
                offset_keys.append((number, value))
                offsets.append(part.offset)
            for key, weight in part.weights.items():
                if key not in slot_of:
                    slot_of[key] = len(slots)
                    slots.append((number, key.lag, states.index(key.state) - len(states) * key.lag))
                loading_keys.append((slot_of[key], value))
                loadings.append(weight)
        latest_first = sorted(slot_of.values(), key=lambda slot: -slots[slot][2])
        pairs += combinations_with_replacement(latest_first, 2)

    bandwidth = max((slots[later][2] - slots[earlier][2] for later, earlier in pairs), default=0)
    return Layout(
        values=np.array([*np.zeros(len(model.priors)), *model.fixed.values(), 1.0]),
        priors=_prior_table(model),
        observed=observed,
        spans=np.array([_span(each) for each in observed], np.int64),
        learns=np.array([_has_free_parameters(each, model) for each in model.equations]),
        scales=np.array([place[each.noise.scale.name] for each in model.equations], np.int64),
        noises=_noise_table(model),
        offset_keys=np.array(offset_keys, np.int64),
        offsets=np.array(offsets),
        slots=np.array(slots, np.int64).reshape(-1, 3),
        loading_keys=np.array(loading_keys, np.int64).reshape(-1, 2),
        loadings=np.array(loadings).reshape(-1, quarters),
        pairs=np.array(pairs, np.int64).reshape(-1, 2),
        states=len(states),
        bandwidth=bandwidth,
        sweeps=_sweeps(model, bandwidth),
    )


def _span(observed: Array) -> tuple[int, int]:
    quarters = np.flatnonzero(observed)
    return (quarters[0], quarters[-1] + 1) if len(quarters) else (0, 0)


def _has_free_parameters(equation: Equation, model: Model) -> bool:
    on_states = [each.coefficient for each in equation.terms if each.regressor.weights]
    return any(each and each.name in model.priors for each in [equation.noise.scale, *on_states])


def _sweeps(model: Model, bandwidth: int) -> int:
    """Choose the sweeps. Where a Student-t path jumps, the jump's date is slowest to mix.

    Extra sweeps move it for about the price of a gradient each. They pay most where parameters are
    few, and so quick to mix, and where a narrow band makes them cheap.
    """
    if not model.states or all(each.noise.family != "student_t" for each in model.equations):
        return 1
    return 2 if len(model.priors) > 30 or bandwidth > 2 else 6


def _prior_table(model: Model) -> Array:
    # A bound is a softplus: wide for scales, which are then sampled in logs, and narrow for
    # coefficients, which then keep their nearly Normal shape away from the bound.
    # In logs, a scale that may vanish would have a long tail to cross.
    scales = {eq.noise.scale.name: 0.1 if eq.noise.may_vanish else 4 for eq in model.equations}
    rows = [
        (each.mean, each.sd, each.lower, each.upper, each.sd * scales.get(name, 0.3))
        for name, each in model.priors.items()
    ]
    return np.array(rows, dtype=float).reshape(len(rows), 5)


def _noise_table(model: Model) -> Array:
    noises = [each.noise for each in model.equations]
    rows = [
        (each.shape if each.family == "student_t" else 0, each.skew, each.location)
        for each in noises
    ]
    return np.array(rows, dtype=float)
