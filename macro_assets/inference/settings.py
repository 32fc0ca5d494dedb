"""Settings for samplers and for replacing priors."""

from typing import Literal, Self

from pydantic import Field, model_validator

from macro_assets.common.settings import Section

_BYTES_PER_DRAW = 2700
"""A draw holds two states of about 170 quarters, in double precision."""


class SamplingSettings(Section):
    sampler: Literal["banded", "numpyro"] = Field(
        "banded", description="banded integrates the states out; numpyro runs NUTS on JAX."
    )
    seed: int = Field(20250101, ge=0, description="Each fit's seed derives from this one.")
    chains: int = Field(4, ge=1, le=64, description="The gate needs at least four.")
    tune: int = Field(600, ge=50, le=100_000, description="Warm-up iterations per chain.")
    draws: int = Field(2000, ge=10, le=100_000, description="Draws per chain at the first attempt.")
    max_draws: int | None = Field(
        None,
        ge=10,
        le=1_000_000,
        description="Draws per chain beyond which a fit gives up. Default: eight times draws.",
    )
    max_total_draws: int = Field(
        1_000_000,
        ge=1000,
        description="Most draws over all chains. A million of a NAIRU model's take 2.7 GB to "
        "hold, and several times that to summarise.",
    )
    target_accept: float = Field(0.85, gt=0.5, lt=1, description="At the first attempt.")
    max_target_accept: float = Field(
        0.99, gt=0.5, lt=1, description="Divergences raise target_accept up to this."
    )

    @model_validator(mode="after")
    def _fits_in_memory(self) -> Self:
        total = self.chains * min(self.draws, self._asked_cap)
        if total > self.max_total_draws:
            raise ValueError(
                f"{self.chains} chains of {total // self.chains:,} draws would take about "
                f"{total * _BYTES_PER_DRAW / 1e9:.2g} GB for one model. Lower chains or draws, or "
                f"raise max_total_draws to {total} if you have several times that memory"
            )
        return self

    @property
    def _asked_cap(self) -> int:
        return self.max_draws or 8 * self.draws

    @property
    def draws_cap(self) -> int:
        return min(self._asked_cap, self.max_total_draws // self.chains)

    @property
    def first_draws(self) -> int:
        return min(self.draws, self.draws_cap)


class PriorSettings(Section):
    """A Normal prior, truncated where a bound is given. It replaces the whole default prior."""

    mean: float = Field(0.0, description="Mean before truncation.")
    sd: float = Field(gt=0, description="Standard deviation before truncation.")
    lower: float | None = Field(None, description="Noise scales always stay above zero.")
    upper: float | None = Field(None, description="Upper bound.")

    @model_validator(mode="after")
    def _bounds_in_order(self) -> Self:
        if self.lower is not None and self.upper is not None and self.lower >= self.upper:
            raise ValueError(f"lower ({self.lower}) must be below upper ({self.upper})")
        return self


class Overrides(Section):
    priors: dict[str, PriorSettings] = Field({}, description="Priors to replace, by parameter.")
    fixed: dict[str, float] = Field({}, description="Parameters to fix at a value.")

    @model_validator(mode="after")
    def _one_or_the_other(self) -> Self:
        if both := sorted(self.priors.keys() & self.fixed.keys()):
            raise ValueError(f"{both[0]} is under both priors and fixed; keep one")
        return self
