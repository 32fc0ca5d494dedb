"""Fit a declared model with the chosen sampler, under the gate."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from macro_assets.common.checks import Check
from macro_assets.inference.equations import Model
from macro_assets.inference.gate import Attempt, GatedFit, sample_until_converged
from macro_assets.inference.posterior import Posterior
from macro_assets.inference.settings import SamplingSettings


def fit(model: Model, settings: SamplingSettings, seed: int, resume: bool = False) -> GatedFit:
    """Fit a model. Its outputs join the posterior's paths, so the gate covers all it publishes.

    With `resume`, banded chains that are too short for the gate carry on instead of starting again.
    """
    sampler: Callable[[Attempt], Posterior]
    if settings.sampler == "numpyro":
        from macro_assets.inference.pymc_model import sample_numpyro

        sampler, resume = partial(sample_numpyro, model, settings), False
    else:
        from macro_assets.inference.banded.sampler import Chains

        sampler = Chains(model, settings).sample

    def sample(attempt: Attempt) -> Posterior:
        return with_outputs(model, sampler(attempt))

    found = sample_until_converged(sample, settings, seed, resume)
    return (
        replace(found, checks=(*found.checks, observations_check(model)))
        if model.available
        else found
    )


def observations_check(model: Model) -> Check:
    """A missing regressor would otherwise take a quarter out of its equation without a word."""
    used = dict.fromkeys(model.available, 0) | {x.name: len(x.rows) for x in model.equations}
    lost = {name: count - used[name] for name, count in model.available.items()}
    counts = (
        f"{name} {used[name]}" + (f" of {count}" if lost[name] else "")
        for name, count in sorted(model.available.items(), key=lambda each: -lost[each[0]])
    )
    total = sum(lost.values())
    return Check("observations", not total, total, 0, f"Quarters used: {', '.join(counts)}")


def with_outputs(model: Model, posterior: Posterior) -> Posterior:
    outputs = {name: path.evaluate(posterior.paths) for name, path in model.outputs.items()}
    return replace(posterior, paths={**posterior.paths, **outputs})
