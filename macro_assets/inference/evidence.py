"""What a fit believed before the data, and how it accounts for each observation.

ArviZ's prior, posterior predictive and log likelihood groups all follow from these.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from macro_assets.common.errors import InputError
from macro_assets.inference.equations import Equation, Model, Noise
from macro_assets.inference.linear import Array
from macro_assets.inference.posterior import Posterior
from macro_assets.inference.priors import Parameter, Prior

Draws = dict[str, Array]
_NORMAL = Noise(Parameter("scale", 1.0, "Standard Normal noise"))
_MOST_BATCHES = 1000


@dataclass(frozen=True)
class Observations:
    """Each value is what a draw expects of it, plus an error: the scale times a standard noise."""

    values: pd.Series
    errors: Array
    """These are shaped [sample, quarter], and the scales broadcast against them."""
    scales: Array
    noise: Noise = _NORMAL

    def log_likelihood(self) -> Array:
        return self.noise.log_density(self.errors / self.scales) - np.log(self.scales)

    def replicated(self, random: np.random.Generator) -> Array:
        expected = self.values.to_numpy() - self.errors
        return expected + self.scales * self.noise.draw(random, self.errors.shape)


@dataclass(frozen=True)
class Evidence:
    prior: Draws
    """Each sampled parameter has as many draws as in the posterior."""
    observations: Mapping[str, Observations]
    """These are by equation."""


def draw_priors(priors: Mapping[str, Prior], count: int, random: np.random.Generator) -> Draws:
    return {name: prior.distribution().rvs(count, random) for name, prior in priors.items()}


def draw_enough(draw_allowed: Callable[[], Draws], count: int) -> Draws:
    """Collect draws from a prior that rules some out, such as those with explosive dynamics."""
    batches, kept = [], 0
    for _ in range(_MOST_BATCHES):
        batches.append(batch := draw_allowed())
        kept += len(next(iter(batch.values())))
        if kept >= count:
            return {name: np.concatenate([x[name] for x in batches])[:count] for name in batch}
    raise InputError(
        "The prior cannot be sampled, since almost all of its draws have no stable solution. "
        "Tighten it, or read the posterior alone."
    )


def require_parameters(declared: Iterable[str], posterior: Posterior) -> None:
    if differing := set(declared) ^ posterior.parameters.keys():
        raise LookupError(f"only one of them has the parameter {min(differing)}")


def equation_evidence(model: Model, posterior: Posterior, random: np.random.Generator) -> Evidence:
    """Take each equation that explains data, given each draw's own parameters and states."""
    require_parameters(model.priors, posterior)
    values, states = posterior.pooled_values(), posterior.pooled_paths()
    count = int(np.prod(posterior.shape))
    observations = {
        each.name: Observations(
            pd.Series(each.response.offset[each.rows], model.periods[each.rows]),
            np.broadcast_to(each.residual(values, states), (count, len(each.rows))),
            each.noise_scale(values),
            each.noise,
        )
        for each in model.equations
        if _explains_data(each)
    }
    return Evidence(draw_priors(model.priors, count, random), observations)


def _explains_data(each: Equation) -> bool:
    """An equation whose response is a state alone, as in an IS curve, is a prior on that state."""
    is_state = each.response.weights and not each.response.offset[each.rows].any()
    return not (each.moves_state or is_state)
