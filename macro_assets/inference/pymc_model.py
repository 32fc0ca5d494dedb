"""A declared model as a PyMC model, and NumPyro's NUTS on it."""

import logging
import math
from typing import Any

import numpy as np
import numpyro
import pymc as pm

from macro_assets.inference.equations import Equation, Model
from macro_assets.inference.gate import Attempt
from macro_assets.inference.posterior import Posterior
from macro_assets.inference.priors import Prior
from macro_assets.inference.settings import SamplingSettings

_MAX_TREE_STEPS = 2**10 - 1


def to_pymc(model: Model) -> pm.Model:
    """Build a PyMC model. Each state is a free vector, with a density on its differences."""
    with pm.Model(coords={"period": model.periods.astype(str)}) as built:
        values = declare_parameters(model)
        states = {name: pm.Flat(name, dims="period") for name in model.states}
        for equation in model.equations:
            declare_equation(equation, values, states)
    return built


def declare_parameters(model: Model) -> dict[str, Any]:
    return model.fixed | {name: _declare_prior(name, each) for name, each in model.priors.items()}


def _declare_prior(name: str, prior: Prior) -> Any:
    lower, upper = (None if math.isinf(bound) else bound for bound in (prior.lower, prior.upper))
    if lower is None and upper is None:
        return pm.Normal(name, prior.mean, prior.sd)
    if (prior.mean, lower, upper) == (0, 0, None):
        return pm.HalfNormal(name, prior.sd)
    return pm.TruncatedNormal(name, prior.mean, prior.sd, lower=lower, upper=upper)


def declare_equation(equation: Equation, values: dict[str, Any], states: dict[str, Any]) -> None:
    noise = equation.noise
    scale = equation.noise_scale(values)
    family, shape = {
        "normal": (pm.Normal, {}),
        "student_t": (pm.StudentT, {"nu": noise.shape}),
        "skew_normal": (pm.SkewNormal, {"alpha": noise.shape}),
    }[noise.family]
    centre = equation.fitted(values, states) + noise.location * scale
    response = equation.response.evaluate(states, equation.rows)
    name = f"{equation.name}_equation"
    if equation.response.weights:
        pm.Potential(name, pm.logp(family.dist(mu=centre, sigma=scale, **shape), response).sum())
    else:
        family(name, mu=centre, sigma=scale, observed=response, **shape)


def run_numpyro(
    built: pm.Model, settings: SamplingSettings, attempt: Attempt, start: dict[str, Any]
) -> Any:
    """Run NUTS. PyMC 5 gives InferenceData and 6 a DataTree; both index as `trace[group][name]`."""
    # JAX reads both at its first use, which is why nothing imports it before this call.
    numpyro.set_host_device_count(settings.chains)
    numpyro.enable_x64()
    logging.getLogger("pymc").setLevel(logging.ERROR)
    return pm.sample(
        model=built,
        nuts_sampler="numpyro",
        chains=settings.chains,
        tune=settings.tune,
        draws=attempt.draws,
        target_accept=attempt.target_accept,
        random_seed=attempt.seed,
        initvals=start,
        progressbar=False,
        compute_convergence_checks=False,
    )


def sample_numpyro(model: Model, settings: SamplingSettings, attempt: Attempt) -> Posterior:
    trace = run_numpyro(to_pymc(model), settings, attempt, dict(model.states))
    draws, stats = trace["posterior"], trace["sample_stats"]
    return Posterior(
        parameters={name: np.asarray(draws[name]) for name in model.priors},
        paths={name: np.asarray(draws[name]) for name in model.states},
        periods=model.periods,
        fixed=model.fixed,
        stats={
            "acceptance_rate": np.asarray(stats["acceptance_rate"]),
            "diverging": np.asarray(stats["diverging"]),
            "reached_step_limit": np.asarray(stats["n_steps"]) >= _MAX_TREE_STEPS,
            "energy": np.asarray(stats["energy"]),
        },
    )
