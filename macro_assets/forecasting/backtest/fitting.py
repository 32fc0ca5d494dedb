"""The record's fits, which are shorter than published ones and have a gate of their own."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial

from macro_assets.common.errors import MacroError
from macro_assets.forecasting.model import Sampler
from macro_assets.inference.banded.sampler import Chains
from macro_assets.inference.equations import Model
from macro_assets.inference.fitting import with_outputs
from macro_assets.inference.gate import Attempt, diagnostics_table
from macro_assets.inference.posterior import Posterior
from macro_assets.inference.settings import SamplingSettings

CHAINS = 4
MAX_R_HAT = 1.05
MIN_BULK_ESS = 400
_SAMPLING = SamplingSettings(chains=CHAINS, tune=300)


@dataclass
class ShortFitter:
    """It samples under the record's gate, and remembers how the fits went."""

    draws: int
    max_draws: int
    r_hats: list[float] = field(default_factory=list)
    bulk_sizes: list[float] = field(default_factory=list)

    def _sample(self, name: str, sampler: Callable[[Attempt], Posterior], seed: int) -> Posterior:
        """Double the draws until the gate is passed. NaN fails it."""
        attempt = Attempt(min(self.draws, self.max_draws), _SAMPLING.target_accept, seed)
        while True:
            posterior = sampler(attempt)
            found = diagnostics_table(posterior)
            r_hat, size = found["r_hat"].max(skipna=False), found["ess_bulk"].min(skipna=False)
            passed = r_hat < MAX_R_HAT and size >= MIN_BULK_ESS
            if passed or attempt.draws >= self.max_draws:
                break
            attempt = replace(attempt, draws=min(2 * attempt.draws, self.max_draws))
        self.r_hats.append(r_hat)
        self.bulk_sizes.append(size)
        if not passed:
            raise MacroError(
                f"{name} has R-hat {r_hat:.3f} and bulk ESS {size:.0f} after {attempt.draws} draws "
                "a chain. Raise max_draws under [record]."
            )
        return posterior

    def fit(self, name: str, model: Model | Sampler, seed: int) -> Posterior:
        if not isinstance(model, Model):
            return self._sample(name, partial(model, CHAINS), seed)
        chains = Chains(model, _SAMPLING)
        return self._sample(name, lambda more: with_outputs(model, chains.sample(more)), seed)
