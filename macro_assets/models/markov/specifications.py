"""The paper's models as restrictions on one set of parameters, and what a regime implies."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from macro_assets.models.markov.hamilton import Parameters, log_likelihoods


@dataclass(frozen=True)
class Specification:
    name: str
    title: str
    fixed: Mapping[str, float] = field(default_factory=dict)
    learning: bool = False
    switching: bool = True
    random_walk: bool = False
    """The high regime is a random walk, and so is never relabelled."""

    @property
    def free(self) -> tuple[str, ...]:
        return tuple(name for name in Parameters._fields if name not in self.fixed)


@dataclass(frozen=True)
class Surface:
    """This is one model's log likelihood on one sample."""

    specification: Specification
    inflation: np.ndarray
    gap: np.ndarray

    @property
    def free(self) -> np.ndarray:
        return np.isin(Parameters._fields, self.specification.free)

    def heights(self, rows: np.ndarray) -> np.ndarray:
        return log_likelihoods(rows, self.inflation, self.gap, self.specification.learning)


_NO_GAP = {"gap_effect_high": 0.0, "gap_effect_low": 0.0}
_RANDOM_WALK = {"intercept_high": 0.0, "persistence_high": 1.0}
# The paper's footnote 10: the low regime is never left, so the high one never occurs.
_ONE_REGIME = {"scale_high": 1.0, "stay_high": 0.0, "stay_low": 1.0}

BENCHMARK = Specification(
    "markov_benchmark", "One regime", _NO_GAP | _RANDOM_WALK | _ONE_REGIME, switching=False
)
MODEL_1 = Specification("markov_1", "Model 1", _NO_GAP | _RANDOM_WALK, random_walk=True)
MODEL_2 = Specification("markov_2", "Model 2", _NO_GAP)
NO_LEARNING = Specification("markov_3_no_learning", "Model 3 without learning")
MODEL_3 = Specification("markov_3", "Model 3", learning=True)

SPECIFICATIONS = (BENCHMARK, MODEL_1, MODEL_2, NO_LEARNING, MODEL_3)
"""The smallest comes first, and each starts from the optima of those before it."""
PAPER_MODELS = (MODEL_1, MODEL_2, MODEL_3)


def long_run_mean(intercept: float, persistence: float) -> float:
    """Return intercept / (1 − persistence), % a quarter. A unit root ranks highest, as infinity."""
    return intercept / (1 - persistence) if persistence < 1 else math.inf


def duration(stay: float) -> float:
    """Return the expected quarters in a regime, 1 / (1 − probability of staying)."""
    return 1 / (1 - stay)


def labelled(p: Parameters) -> Parameters:
    """Return the same model, with the regime of the higher long-run mean called high."""
    high = long_run_mean(p.intercept_high, p.persistence_high)
    if high >= long_run_mean(p.intercept_low, p.persistence_low):
        return p
    return Parameters(
        intercept_high=p.intercept_low,
        persistence_high=p.persistence_low,
        gap_effect_high=p.gap_effect_low,
        intercept_low=p.intercept_high,
        persistence_low=p.persistence_high,
        gap_effect_low=p.gap_effect_high,
        scale_high=1 / p.scale_high,
        base_variance=p.base_variance * p.scale_high**2,
        arch=p.arch * p.scale_high**2,
        stay_high=p.stay_low,
        stay_low=p.stay_high,
    )
