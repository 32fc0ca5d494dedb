"""The posterior of the parameters, the output gap and the natural rate."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from macro_assets.common.errors import InputError
from macro_assets.inference.gate import Attempt, GatedFit, sample_until_converged
from macro_assets.inference.posterior import Posterior
from macro_assets.inference.priors import Parameter, Prior
from macro_assets.inference.settings import SamplingSettings
from macro_assets.models.dsge import sampler
from macro_assets.models.dsge.coordinates import decode
from macro_assets.models.dsge.equations import OBSERVED, VARIABLES
from macro_assets.models.dsge.kalman import log_likelihoods
from macro_assets.models.dsge.parameters import sampled
from macro_assets.models.dsge.state_space import draw_states

PATHS = ("output_gap", "natural_rate")
STEPS_PER_DRAW = 5
"""A stored path costs more than a step, and a chain can rest for tens of steps in a tail."""


def observations(inputs: pd.DataFrame) -> np.ndarray:
    return np.array(inputs[list(OBSERVED)], dtype=float, order="C")


def _with_paths(
    parameters: Sequence[Parameter],
    chains: Sequence[np.ndarray],
    inputs: pd.DataFrame,
    rng: np.random.Generator,
) -> Posterior:
    data = observations(inputs)
    draws: dict[str, list[np.ndarray]] = {name: [] for name in (*sampled(parameters), *PATHS)}
    for points in chains:
        values, model, _ = decode(parameters, points)
        levels = model.mean[:, None] + draw_states(model, data, rng)
        for name, found in draws.items():
            found.append(
                levels[..., VARIABLES.index(name)].copy() if name in PATHS else values[name]
            )
    fixed = {each.name: each.prior for each in parameters if not isinstance(each.prior, Prior)}
    stacked = {name: np.stack(found) for name, found in draws.items()}
    paths = {name: stacked.pop(name) for name in PATHS}
    return Posterior(stacked, paths, inputs.index, fixed)


def estimate(
    inputs: pd.DataFrame, parameters: Sequence[Parameter], sampling: SamplingSettings, seed: int
) -> GatedFit:
    """Sample until the gate passes. Each further attempt also refines the proposal."""
    data = observations(inputs)

    def log_density(points: np.ndarray) -> np.ndarray:
        _, model, log_prior = decode(parameters, points)
        return log_prior + log_likelihoods(model, data)

    try:
        start = np.random.default_rng([seed, 0])
        proposal = sampler.locate(log_density, len(sampled(parameters)), start)
    except sampler.NoValidRegion:
        raise InputError(
            "The DSGE has no unique stable solution under these priors and fixed values. Let "
            "inflation_response exceed 1 (the Taylor principle), and widen any very narrow prior."
        ) from None

    def sample(attempt: Attempt) -> Posterior:
        nonlocal proposal
        rng = np.random.default_rng([attempt.seed, 1])
        proposal = sampler.refine(log_density, proposal, rng)
        steps = sampling.tune + STEPS_PER_DRAW * attempt.draws
        chains = [
            sampler.run_chain(log_density, proposal, steps, rng)[sampling.tune :: STEPS_PER_DRAW]
            for _ in range(sampling.chains)
        ]
        return _with_paths(parameters, chains, inputs, rng)

    return sample_until_converged(sample, sampling, seed)
