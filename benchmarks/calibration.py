"""Simulation-based calibration of the banded sampler on three models.

Draw parameters from the prior, simulate the states and every response, fit, and rank the truth
among thinned draws. A right sampler gives uniform ranks. Exits 1 unless the true likelihood stays
inside simultaneous 99% bands and a wrong one (Normal steps in place of Student-t) does not.
"""

import argparse
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
from scipy import stats

from benchmarks.common import MODELS, declare, demo_inputs, heading, row
from benchmarks.economies import simulate_outlook
from macro_assets.inference.banded.sampler import sample_banded
from macro_assets.inference.equations import Equation, Model, Noise, equation
from macro_assets.inference.gate import Attempt
from macro_assets.inference.priors import Parameter
from macro_assets.inference.settings import SamplingSettings

KEPT, THINNING = 99, 8
LEVEL = 0.01
Simulator = Callable[[np.random.Generator], tuple[Model, dict, dict]]


def generative(model: Model) -> Model:
    """The NAIRU model puts two densities on the gap. Here the IS curve generates it from two
    N(0, 1) starting values, with rho_is below 1, and potential's equation generates GDP."""
    if model.name != "nairu":
        return model
    first_two = model.outputs["output_gap"].where(np.arange(len(model.periods)) < 2)
    start = equation("gap_start", first_two, noise=Noise(Parameter("gap_start_sd", 1.0, "")))
    kept = tuple(each for each in model.equations if each.name != "potential_start")
    stable = replace(model.priors["rho_is"], upper=1.0)
    return replace(model, equations=(start, *kept)).with_priors({"rho_is": stable})


def _generates_a_state(equation: Equation) -> bool:
    return bool(equation.response.weights) and equation.name != "potential_steps"


def simulate(model: Model, random: np.random.Generator) -> tuple[Model, dict, dict]:
    """The model with simulated responses, its true parameters, and its true states."""
    drawn = {
        name: each.distribution().rvs(random_state=random) for name, each in model.priors.items()
    }
    values, states = (
        model.fixed | drawn,
        {name: np.zeros(len(model.periods)) for name in model.states},
    )

    def noise(each: Equation) -> np.ndarray:
        return values[each.noise.scale.name] * each.noise.draw(random, len(each.rows))

    for each in filter(_generates_a_state, model.equations):
        path = states[next(iter(each.response.weights)).state]
        for place, (quarter, shock) in enumerate(zip(each.rows, noise(each), strict=True)):
            path[quarter] += shock - each.residual(values, states)[place]

    def with_response(each: Equation) -> Equation:
        shift = np.zeros(len(model.periods))
        shift[each.rows] = noise(each) - each.residual(values, states)
        return replace(each, response=each.response + shift)

    equations = tuple(x if _generates_a_state(x) else with_response(x) for x in model.equations)
    return replace(model, equations=equations), drawn, states


def with_normal_steps(model: Model) -> Model:
    equations = tuple(
        replace(each, noise=Noise(each.noise.scale)) if each.noise.family == "student_t" else each
        for each in model.equations
    )
    return replace(model, equations=equations)


def quantities(parameters: dict, states: dict) -> dict[str, np.ndarray]:
    found = dict(parameters)
    for name, path in states.items():
        found |= {f"{name}[{at}]": path[..., at] for at in (0, path.shape[-1] // 2, -1)}
        found[f"{name} mean step"] = np.abs(np.diff(path)).mean(axis=-1)
        found[f"{name} largest step"] = np.abs(np.diff(path)).max(axis=-1)
    return found


def ranks(simulator: Simulator, wrong: bool, seed: int) -> dict[str, int]:
    simulated, parameters, states = simulator(np.random.default_rng([seed, 1]))
    fitted = with_normal_steps(simulated) if wrong else simulated
    settings = SamplingSettings(chains=1)
    posterior = sample_banded(
        fitted, settings, Attempt(KEPT * THINNING, settings.target_accept, seed)
    )
    draws = quantities(dict(posterior.parameters), dict(posterior.paths))
    truth = quantities(parameters, states)
    return {name: int(np.sum(draws[name][0, ::THINNING] < truth[name])) for name in truth}


def extremeness(counts: np.ndarray) -> np.ndarray:
    """The smallest pointwise p-value along each ECDF, from its counts of each rank."""
    size, shares = int(counts[0].sum()), np.arange(1, KEPT + 1) / (KEPT + 1)
    every = np.arange(size + 1)[:, None]
    p_values = 2 * np.minimum(
        stats.binom.cdf(every, size, shares), stats.binom.sf(every - 1, size, shares)
    )
    return p_values[counts.cumsum(axis=1)[:, :-1], np.arange(KEPT)].min(axis=1)


def outside_bands(table: pd.DataFrame) -> list[str]:
    """Simultaneous over each ECDF by simulation, and over the quantities by Bonferroni."""
    uniform = np.random.default_rng(0).multinomial(
        len(table), [1 / (KEPT + 1)] * (KEPT + 1), 200_000
    )
    limit = np.quantile(extremeness(uniform), LEVEL / table.shape[1])
    counts = np.array([np.bincount(table[name], minlength=KEPT + 1) for name in table])
    return list(table.columns[extremeness(counts) < limit])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data-sets", type=int, default=120)
    parser.add_argument("models", nargs="*", default=MODELS)
    arguments, inputs, as_expected = parser.parse_args(), demo_inputs(), True
    heading("Calibration", "Model", "Likelihood", "Data sets", "Quantities", "Outside the bands")
    for name in arguments.models:
        simulator: Simulator = simulate_outlook
        if name != "outlook":
            simulator = partial(simulate, generative(declare(name, inputs[name])))
        for wrong in (False, True):
            with ThreadPoolExecutor(2) as pool:
                seeds = range(arguments.data_sets)
                table = pd.DataFrame(pool.map(partial(ranks, simulator, wrong), seeds))
            outside = outside_bands(table)
            as_expected &= bool(outside) == wrong
            row(
                name,
                "Normal steps" if wrong else "true",
                *table.shape,
                ", ".join(outside) or "none",
            )
    raise SystemExit(0 if as_expected else 1)


if __name__ == "__main__":
    main()
