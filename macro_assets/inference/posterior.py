"""Posterior draws, independent of the sampler and of ArviZ's version."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from macro_assets.inference.linear import Array


@dataclass(frozen=True)
class Posterior:
    parameters: Mapping[str, Array]
    """Each sampled scalar is shaped [chain, draw]."""
    paths: Mapping[str, Array]
    """Each is shaped [chain, draw, quarter], and is NaN in a quarter where it is not defined."""
    periods: pd.PeriodIndex
    fixed: Mapping[str, float] = field(default_factory=dict)
    stats: Mapping[str, NDArray] = field(default_factory=dict)
    """Each is [chain, draw]. The gate reads `diverging`, `energy` and `reached_step_limit`."""

    @property
    def shape(self) -> tuple[int, int]:
        """Return the number of chains, and of draws per chain."""
        chains, draws = next(iter({**self.parameters, **self.paths}.values())).shape[:2]
        return chains, draws

    def thinned(self, per_chain: int) -> "Posterior":
        """Keep about `per_chain` draws of each chain, evenly spaced."""
        every = max(self.shape[1] // per_chain, 1)
        parameters, paths, stats = (
            {name: draws[:, ::every] for name, draws in group.items()}
            for group in (self.parameters, self.paths, self.stats)
        )
        return Posterior(parameters, paths, self.periods, self.fixed, stats)

    def pooled_values(self) -> dict[str, Array]:
        """Return every parameter, fixed ones too, as [sample, 1], to multiply pooled paths."""
        samples = int(np.prod(self.shape))
        fixed = {name: np.full((samples, 1), value) for name, value in self.fixed.items()}
        return fixed | {name: draws.reshape(samples, 1) for name, draws in self.parameters.items()}

    def pooled_paths(self) -> dict[str, Array]:
        """Return each path as [sample, quarter]."""
        return {name: draws.reshape(-1, len(self.periods)) for name, draws in self.paths.items()}
