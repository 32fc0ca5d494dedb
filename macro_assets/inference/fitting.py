"""Fit a declared model with the chosen sampler, under the gate."""

from dataclasses import replace

from macro_assets.inference.equations import Model
from macro_assets.inference.gate import Attempt, Fit, sample_until_converged
from macro_assets.inference.posterior import Posterior
from macro_assets.inference.settings import SamplingSettings


def fit(model: Model, settings: SamplingSettings, seed: int) -> Fit:
    """The posterior's paths are the model's outputs, so the gate covers all that is published."""
    if settings.sampler == "numpyro":
        from macro_assets.inference.pymc_model import sample_numpyro as sampler
    else:
        from macro_assets.inference.banded.sampler import sample_banded as sampler

    def sample(attempt: Attempt) -> Posterior:
        return with_outputs(model, sampler(model, settings, attempt))

    return sample_until_converged(sample, settings, seed)


def with_outputs(model: Model, posterior: Posterior) -> Posterior:
    outputs = {name: path.evaluate(posterior.paths) for name, path in model.outputs.items()}
    return replace(posterior, paths={**posterior.paths, **outputs})
