"""Fit every model on every sample."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from macro_assets.models.markov.curvature import Curvature, curvature
from macro_assets.models.markov.hamilton import CONDITIONED, Parameters, Regimes, infer_regimes
from macro_assets.models.markov.search import Peak, Search, admissible, climb, search
from macro_assets.models.markov.settings import MarkovSettings
from macro_assets.models.markov.specifications import (
    PAPER_MODELS,
    SPECIFICATIONS,
    Specification,
    Surface,
)

LAST_QUARTER = "1995Q3"
ROBUSTNESS_LAST_QUARTER = "1989Q4"
"""The paper stops its robustness sample "in 1989", without naming the quarter."""

ESTIMATES = {
    "markov_1": Parameters(0.0, 1.0, 0.0, 0.52, 0.25, 0.0, 1.15, 0.13, 0.38, 0.989, 0.983),
    "markov_2": Parameters(0.32, 0.83, 0.0, 0.51, 0.26, 0.0, 1.16, 0.12, 0.38, 0.987, 0.978),
    "markov_3": Parameters(0.40, 0.81, 0.09, 0.54, 0.34, 0.11, 1.04, 0.10, 0.56, 0.989, 0.980),
}


SAMPLE_ENDS = {"whole": None, "paper": LAST_QUARTER, "1989": ROBUSTNESS_LAST_QUARTER}
PEAKS_HANDED_ON = 2
"""This many of a model's highest peaks serve as starts for the larger models."""


@dataclass(frozen=True)
class MarkovFit:
    specification: Specification
    sample: str
    inputs: pd.DataFrame
    peak: Peak
    curvature: Curvature
    search: Search | None
    """A local fit has none. It is the peak above the paper's values, and need not be the best."""

    @property
    def name(self) -> str:
        return model_name(self.specification, self.sample) + ("" if self.search else "_local")

    @property
    def periods(self) -> pd.PeriodIndex:
        """Return the quarters in the likelihood."""
        return self.inputs.index[CONDITIONED:]

    @property
    def sound(self) -> bool:
        return self.curvature.definite and (self.search is None or self.peak.starts > 1)

    def regimes(self, peak: Peak | None = None, inputs: pd.DataFrame | None = None) -> Regimes:
        """Infer the regimes at this fit's peak and on its sample, unless others are given."""
        data = surface_of(self.specification, self.inputs if inputs is None else inputs)
        parameters = (peak or self.peak).parameters
        return infer_regimes(parameters, data.inflation, data.gap, self.specification.learning)


def model_name(specification: Specification, sample: str) -> str:
    return specification.name if sample == "whole" else f"{specification.name}_{sample}"


def surface_of(specification: Specification, inputs: pd.DataFrame) -> Surface:
    inflation, gap = (np.array(inputs[name], dtype=float) for name in ("inflation", "gap"))
    return Surface(specification, inflation, gap)


def fit_sample(
    inputs: pd.DataFrame, sample: str, settings: MarkovSettings, rng: np.random.Generator
) -> list[MarkovFit]:
    """Find the best admissible peak of each model. A model that has none is left out."""
    fits: list[MarkovFit] = []
    handed_on: list[Parameters] = []
    for specification in SPECIFICATIONS:
        surface = surface_of(specification, inputs)
        published = ESTIMATES.get(specification.name)
        known = [*handed_on, published] if published else handed_on
        found = search(surface, known, settings, rng)
        if found.peaks:
            best = found.peaks[0]
            shape = curvature(surface, best.parameters)
            fits.append(MarkovFit(specification, sample, inputs, best, shape, found))
        if specification.switching:
            handed_on += [peak.parameters for peak in found.peaks[:PEAKS_HANDED_ON]]
    return fits


def fit_locally(inputs: pd.DataFrame, sample: str, settings: MarkovSettings) -> list[MarkovFit]:
    """Climb from the paper's estimates alone, to the peak that corresponds to its own."""
    fits = []
    for specification in PAPER_MODELS:
        surface = surface_of(specification, inputs)
        peak = climb(surface, ESTIMATES[specification.name])
        if admissible(peak, specification, settings.min_duration):
            shape = curvature(surface, peak.parameters)
            fits.append(MarkovFit(specification, sample, inputs, peak, shape, None))
    return fits


def fit_all(inputs: pd.DataFrame, settings: MarkovSettings, seed: int) -> Sequence[MarkovFit]:
    fits = []
    for number, (sample, end) in enumerate(SAMPLE_ENDS.items()):
        cut = inputs.loc[:end]
        fits += fit_sample(cut, sample, settings, np.random.default_rng([seed, number]))
        if end:
            fits += fit_locally(cut, sample, settings)
    return fits
