"""The compiled core of the banded sampler.

It is one file because Numba refreshes a cached function only when that function's own file changes.
The last digit of any sum here decides later draws, so a new order of adding moves results.
"""

import math
from typing import NamedTuple

import numpy as np

from macro_assets.common.compiling import njit
from macro_assets.inference.banded.layout import Layout
from macro_assets.inference.linear import Array

MAX_STEPS = 64
DIVERGENT_ENERGY = 1000.0

# No fastmath: with it, freshly compiled and cached code differ in their last digits.
compiled = njit(cache=True, nogil=True, error_model="numpy")
inlined = njit(cache=True, forceinline=True, error_model="numpy")


class Workspace(NamedTuple):
    """This holds one chain's mixing variables, and what the last density evaluation left behind."""

    weights: Array  # [equation, quarter]: precision of the noise, in units of its scale
    shifts: Array  # [equation, quarter]: mean of the noise, in units of its scale
    values: Array
    residuals: Array  # [equation, quarter], at the states' mean
    slopes: Array  # [slot, quarter]: change in the residual per unit of the state
    factor: Array  # [state place, band]: D, then L's column below it; precision = L D L'
    mean: Array
    covariance: Array  # as `factor`: the states' variance, then their covariances below it
    expected: Array  # [slot, quarter]: E[residual × state]


@compiled
def _constrain(prior: Array, free: float) -> tuple[float, float, float, float]:
    """Return the parameter, its derivative, the log Jacobian and that one's derivative."""
    lower, upper, softness = prior[2], prior[3], prior[4]
    if math.isinf(lower) and math.isinf(upper):
        return free * prior[1], prior[1], 0.0, 0.0
    softplus = max(free, 0.0) + math.log1p(math.exp(-abs(free)))
    share = math.exp(free - softplus)
    if math.isinf(upper):
        return lower + softness * softplus, softness * share, free - softplus, 1 - share
    if math.isinf(lower):
        return upper - softness * softplus, -softness * share, free - softplus, 1 - share
    # A softplus at each end, and nearly straight between them.
    span = (upper - lower) / softness
    beyond = max(free - span, 0.0) + math.log1p(math.exp(-abs(free - span)))
    past = math.exp(free - span - beyond)
    value = lower + softness * (softplus - beyond)
    return value, softness * (share - past), free - softplus - beyond, 1 - share - past


@inlined
def _quarters(model: Layout, equation: int, lag: int) -> range:
    """Return an equation's quarters, unsigned so the compiler need not allow negative indices."""
    first, stop = max(model.spans[equation, 0], lag), model.spans[equation, 1]
    return range(np.uintp(first), np.uintp(max(first, stop)))


@compiled
def _assemble(model: Layout, work: Workspace) -> None:
    """Fill in the states' precision matrix, and in `mean` its product with their mean."""
    values, residuals, slopes, factor = work.values, work.residuals, work.slopes, work.factor
    weights, mean, slots, stride = work.weights, work.mean, model.slots, model.states
    for equation in range(len(residuals)):
        scale = values[model.scales[equation]]
        for t in _quarters(model, equation, 0):
            residuals[equation, t] = -scale * work.shifts[equation, t]
    for row in range(len(model.offsets)):
        equation, value = model.offset_keys[row, 0], values[model.offset_keys[row, 1]]
        for t in _quarters(model, equation, 0):
            residuals[equation, t] += value * model.offsets[row, t]
    _clear(slopes)
    for row in range(len(model.loadings)):
        slot, value = model.loading_keys[row, 0], values[model.loading_keys[row, 1]]
        for t in _quarters(model, slots[slot, 0], 0):
            slopes[slot, t] += value * model.loadings[row, t]
    _clear(factor)
    mean[:] = 0.0
    for pair in range(len(model.pairs)):
        later, earlier = model.pairs[pair, 0], model.pairs[pair, 1]
        equation, origin = slots[later, 0], slots[earlier, 2]
        precision, band = 1 / values[model.scales[equation]] ** 2, slots[later, 2] - origin
        for t in _quarters(model, equation, slots[earlier, 1]):
            place = np.uintp(origin + stride * t)
            pull = precision * weights[equation, t] * slopes[later, t]
            factor[place, band] += pull * slopes[earlier, t]
            if band == 0:
                mean[place] -= pull * residuals[equation, t]


@compiled
def _clear(table: Array) -> None:
    for index in range(table.size):
        table.flat[index] = 0.0


@inlined
def _eliminate(factor: Array, mean: Array, column: int, reach: int) -> None:
    """Compute one column of L, and its share of the `reach` columns after it."""
    here = np.uintp(column)
    pivot, known = factor[here, 0], mean[here]
    for band in range(1, reach + 1):
        entry, below = factor[here, band], np.uintp(column + band)
        share = factor[here, band] = entry / pivot
        factor[below, 0] -= share * entry
        mean[below] -= share * known
        for near in range(1, reach):
            if near < band:
                factor[np.uintp(column + near), band - near] -= share * pivot * factor[here, near]
    mean[here] = known / pivot


@compiled
def _factorise(factor: Array, mean: Array) -> None:
    """Factorise in place and solve for the mean."""
    size, width = factor.shape
    for column in range(size):
        reach = min(size - 1 - column, width - 1)
        # A constant reach lets the compiler unroll the loops. These are our models' bandwidths.
        if reach == 8:
            _eliminate(factor, mean, column, 8)
        elif reach == 2:
            _eliminate(factor, mean, column, 2)
        elif reach == 1:
            _eliminate(factor, mean, column, 1)
        else:
            _eliminate(factor, mean, column, reach)
    _solve_upper(factor, mean)


@compiled
def _solve_upper(factor: Array, vector: Array) -> None:
    size, width = factor.shape
    for column in range(size - 1, -1, -1):
        here = np.uintp(column)
        entry = vector[here]
        for band in range(min(size - 1 - column, width - 1), 0, -1):
            entry -= factor[here, np.uintp(band)] * vector[np.uintp(column + band)]
        vector[here] = entry


@inlined
def _invert(factor: Array, covariance: Array, column: int, reach: int) -> None:
    """Compute one column of the inverse, from the `reach` columns after it."""
    here = np.uintp(column)
    variance = 1 / factor[here, 0]
    for band in range(1, reach + 1):
        entry = 0.0
        for other in range(reach, 0, -1):
            known = covariance[np.uintp(column + min(band, other)), np.uintp(abs(band - other))]
            entry -= factor[here, other] * known
        covariance[here, band] = entry
        variance -= factor[here, band] * entry
    covariance[here, 0] = variance


@compiled
def _covariance_band(factor: Array, covariance: Array) -> None:
    """Compute the entries of the inverse that lie within the band (Takahashi's recursion)."""
    size, width = factor.shape
    for column in range(size - 1, -1, -1):
        reach = min(size - 1 - column, width - 1)
        if reach == 8:
            _invert(factor, covariance, column, 8)
        elif reach == 2:
            _invert(factor, covariance, column, 2)
        elif reach == 1:
            _invert(factor, covariance, column, 1)
        else:
            _invert(factor, covariance, column, reach)


@compiled
def _add_states(model: Layout, work: Workspace, states: Array) -> None:
    for slot in range(len(model.slots)):
        equation, origin = model.slots[slot, 0], model.slots[slot, 2]
        for t in _quarters(model, equation, model.slots[slot, 1]):
            place = np.uintp(origin + model.states * t)
            work.residuals[equation, t] += work.slopes[slot, t] * states[place]


@compiled
def _condition(model: Layout, work: Workspace) -> None:
    """Find the states' Normal distribution given all else."""
    _assemble(model, work)
    _factorise(work.factor, work.mean)
    _add_states(model, work, work.mean)


@compiled
def _log_likelihood(model: Layout, work: Workspace, gradient: Array) -> float:
    """Return log p(data | values, mixing variables), up to a constant, or NaN.

    Its gradient in the free parameters is the expected gradient given the states (Fisher's
    identity), which needs only their mean and the band of their covariance.
    """
    _condition(model, work)
    log_determinant = 0.0
    for column in range(len(work.factor)):
        log_determinant += np.log(work.factor[column, 0])
    total = -0.5 * log_determinant
    covariance, expected = work.covariance, work.expected
    _covariance_band(work.factor, covariance)
    residuals, slopes, weights, slots = work.residuals, work.slopes, work.weights, model.slots
    free, stride = len(gradient), model.states

    _clear(expected)
    spread = np.zeros(len(residuals))  # Σ weight × variance of the residual
    for pair in range(len(model.pairs)):
        later, earlier = model.pairs[pair, 0], model.pairs[pair, 1]
        equation, origin = slots[later, 0], slots[earlier, 2]
        if not model.learns[equation]:
            continue
        band, variance = slots[later, 2] - origin, 0.0
        for t in _quarters(model, equation, slots[earlier, 1]):
            place = np.uintp(origin + stride * t)
            shared, late, early = covariance[place, band], slopes[later, t], slopes[earlier, t]
            variance += weights[equation, t] * late * early * shared
            expected[later, t] += shared * early
            if band == 0:
                expected[later, t] += residuals[equation, t] * work.mean[place]
            else:
                expected[earlier, t] += shared * late
        spread[equation] += variance if band == 0 else 2 * variance

    for equation in range(len(residuals)):
        scale = work.values[model.scales[equation]]
        count, squares, shifted = 0.0, 0.0, 0.0
        for t in _quarters(model, equation, 0):
            pull = weights[equation, t] * residuals[equation, t]
            count += model.observed[equation, t]
            squares += pull * residuals[equation, t]
            shifted += pull * work.shifts[equation, t]
        total -= count * np.log(scale) + 0.5 * squares / scale**2
        if model.scales[equation] < free:
            gradient[model.scales[equation]] += (
                (squares + spread[equation]) / scale**3 + shifted / scale**2 - count / scale
            )
    for row in range(len(model.offsets)):
        equation, value, pull = model.offset_keys[row, 0], model.offset_keys[row, 1], 0.0
        if value < free:
            for t in _quarters(model, equation, 0):
                pull += weights[equation, t] * residuals[equation, t] * model.offsets[row, t]
            gradient[value] -= pull / work.values[model.scales[equation]] ** 2
    for row in range(len(model.loadings)):
        slot, value, pull = model.loading_keys[row, 0], model.loading_keys[row, 1], 0.0
        if value < free:
            equation = slots[slot, 0]
            for t in _quarters(model, equation, 0):
                pull += weights[equation, t] * expected[slot, t] * model.loadings[row, t]
            gradient[value] -= pull / work.values[model.scales[equation]] ** 2
    return total


@compiled
def log_density(model: Layout, work: Workspace, position: Array, gradient: Array) -> float:
    """Return the log posterior of the unconstrained parameters, and fill in `gradient`."""
    total, stretch = 0.0, np.empty(len(position))
    for index in range(len(position)):
        prior = model.priors[index]
        value, stretch[index], jacobian, jacobian_slope = _constrain(prior, position[index])
        work.values[index] = value
        score = (value - prior[0]) / prior[1]
        total += jacobian - 0.5 * score**2
        gradient[index] = jacobian_slope - stretch[index] * score / prior[1]
    by_value = np.zeros(len(position))
    total += _log_likelihood(model, work, by_value)
    for index in range(len(position)):
        gradient[index] += stretch[index] * by_value[index]
    return total


@compiled
def _normal_above(random: np.random.Generator, bound: float) -> float:
    """Draw a standard Normal above `bound`, in the tail by Robert's exponential rejection."""
    rate = (bound + math.sqrt(bound**2 + 4)) / 2
    while bound > 0:
        draw = bound + random.standard_exponential() / rate
        if random.standard_exponential() >= (draw - rate) ** 2 / 2:
            return draw
    while True:
        draw = random.standard_normal()
        if not draw < bound:
            return draw


@compiled
def _draw_states(
    model: Layout, work: Workspace, random: np.random.Generator, states: Array
) -> None:
    """Draw the states into `states`, and then the mixing variables given them."""
    for place in range(len(states)):
        states[place] = random.standard_normal() / np.sqrt(work.factor[place, 0])
    _solve_upper(work.factor, states)
    _add_states(model, work, states)
    for place in range(len(states)):
        states[place] += work.mean[place]
    for equation in range(len(work.residuals)):
        freedom, skew = model.noises[equation, 0], model.noises[equation, 1]
        location, scale = model.noises[equation, 2], work.values[model.scales[equation]]
        for t in range(work.residuals.shape[1] if freedom > 0 or skew != 0 else 0):
            noise = work.residuals[equation, t] / scale + work.shifts[equation, t] - location
            if model.observed[equation, t] == 0 or not math.isfinite(noise):
                continue
            if freedom > 0:
                draw = random.standard_gamma((freedom + 1) / 2)
                work.weights[equation, t] = 2 * draw / (freedom + noise**2)
            elif skew != 0:
                centre, sd = skew * noise, math.sqrt(1 - skew**2)
                size = centre + sd * _normal_above(random, -centre / sd)
                work.shifts[equation, t] = location + skew * size


@compiled
def _add_product(target: Array, size: float, matrix: Array, vector: Array) -> None:
    for row in range(len(target)):
        total = 0.0
        for column in range(len(vector)):
            total += matrix[row, column] * vector[column]
        target[row] += size * total


@compiled
def iterate(
    model: Layout,
    work: Workspace,
    random: np.random.Generator,
    position: Array,
    root: Array,
    step: float,
    target_accept: float,
    count: int,
) -> tuple[float, Array, Array, Array, Array, Array]:
    """Run `count` iterations from `position`, which is moved in place.

    `root` is the symmetric root of the inverse mass matrix. A `target_accept` above zero tunes the
    step. Returns the step, then for each iteration the position, gradient, parameter values,
    states and (acceptance, diverging, reached the step limit, energy).
    """
    size = len(position)
    positions, gradients = np.empty((count, size)), np.empty((count, size))
    values, states = np.empty((count, size)), np.empty((count, len(work.mean)))
    stats = np.empty((count, 4))
    gradient, momentum = np.empty(size), np.empty(size)
    for draw in range(count):
        start_energy = energy = -log_density(model, work, position, gradient)
        for index in range(size):
            momentum[index] = random.standard_normal()
            start_energy += momentum[index] ** 2 / 2
        # About a quarter turn of a unit Normal, which makes successive draws independent.
        duration = 1.1 + random.random()
        steps = math.ceil(min(duration / step, MAX_STEPS))
        stride = step * (0.8 + 0.2 * random.random())
        proposal = position.copy()
        for _ in range(steps):
            _add_product(momentum, stride / 2, root, gradient)
            _add_product(proposal, stride, root, momentum)
            energy = -log_density(model, work, proposal, gradient)
            _add_product(momentum, stride / 2, root, gradient)
        for index in range(size):
            energy += momentum[index] ** 2 / 2
        diverging = not abs(energy - start_energy) < DIVERGENT_ENERGY
        lost = not math.isfinite(energy)
        acceptance = 0.0 if lost else math.exp(min(0.0, start_energy - energy))
        if random.random() < acceptance:
            for index in range(size):
                position[index] = proposal[index]
        else:
            energy = start_energy
            log_density(model, work, position, gradient)
        _draw_states(model, work, random, states[draw])
        for _ in range(model.sweeps - 1):
            _condition(model, work)
            _draw_states(model, work, random, states[draw])
        if target_accept > 0:
            step = min(step * math.exp(2 * (acceptance - target_accept) / (draw + 3) ** 0.6), 1.5)
        for index in range(size):
            positions[draw, index], gradients[draw, index] = position[index], gradient[index]
            values[draw, index] = work.values[index]
        stats[draw, 0], stats[draw, 1] = acceptance, diverging
        stats[draw, 2], stats[draw, 3] = steps == MAX_STEPS, energy
    return step, positions, gradients, values, states, stats
