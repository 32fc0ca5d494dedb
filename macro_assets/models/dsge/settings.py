"""Settings of the New Keynesian model."""

from typing import Self

from pydantic import Field, model_validator

from macro_assets.common.settings import Quarter
from macro_assets.inference.settings import Overrides


class DsgeSettings(Overrides):
    start: Quarter = Field("1993Q1", description="First quarter: inflation targeting begins.")
    missing_from: Quarter = Field("2020Q2", description="First quarter treated as missing.")
    missing_to: Quarter = Field("2021Q4", description="Last quarter treated as missing.")
    trend_smoothing: float = Field(
        1600.0, ge=1, le=1e8, description="Hodrick-Prescott smoothing of the trend in GDP."
    )
    response_quarters: int = Field(20, ge=1, le=100, description="Length of impulse responses.")

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.missing_from > self.missing_to:
            raise ValueError(f"missing_from ({self.missing_from}) is after missing_to")
        return self
