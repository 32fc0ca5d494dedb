"""Settings for the track record."""

from typing import Self

from pydantic import Field, model_validator

from macro_assets.common.settings import Quarter, Section

FIRST_ORIGIN = "2001Q1"
BENCHMARKS = {"rba": "RBA", "no_change": "No change", "nairu_hold": "NAIRU model, rate held"}
"""The label of each forecast that ours are scored against."""


class RecordSettings(Section):
    first_origin: Quarter = Field(FIRST_ORIGIN, description="The first quarter forecast from.")
    last_origin: Quarter | None = Field(None, description="The last. Default: the vintage.")
    variants: list[str] = Field([], description="Named variants to score beside the rest.")
    draws: int = Field(400, ge=10, le=20_000, description="Draws per chain at the first attempt.")
    max_draws: int = Field(
        3200, ge=10, le=100_000, description="Draws per chain beyond which a fit gives up."
    )

    @model_validator(mode="after")
    def _origins_are_possible(self) -> Self:
        if self.first_origin < FIRST_ORIGIN:
            raise ValueError(f"the record cannot start before {FIRST_ORIGIN}")
        if self.last_origin and self.last_origin < self.first_origin:
            raise ValueError("last_origin must not be before first_origin")
        return self
