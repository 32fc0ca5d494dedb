"""Settings of the Markov-switching models."""

from pydantic import Field

from macro_assets.common.settings import Section

CLOSE_RIVAL = 2.0
"""A peak within this many log points of the best is not clearly worse."""


class MarkovSettings(Section):
    starts: int = Field(
        30, ge=2, le=2000, description="Random starting points per model and sample."
    )
    max_rounds: int = Field(
        12,
        ge=1,
        le=100,
        description="Most rounds of starts; another follows while only one start has found the "
        "best peak.",
    )
    min_duration: float = Field(
        4.0,
        ge=1,
        le=1000,
        description="Reject a peak at which a regime lasts fewer quarters than this on average.",
    )
    forecast_quarters: int = Field(4, ge=1, le=20, description="Forecast horizon, in quarters.")
