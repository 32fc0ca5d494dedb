"""The scenarios' horizon and the four calibrations that the model does not estimate."""

from pydantic import Field

from macro_assets.common.settings import Section

USUAL_HORIZON = 4
LONGEST_HORIZON = 8


class ScenarioSettings(Section):
    horizon: int = Field(
        USUAL_HORIZON,
        ge=1,
        le=LONGEST_HORIZON,
        description="Quarters ahead. Keep it short: nothing pulls unemployment to the NAIRU.",
    )
    draws: int = Field(5000, ge=100, le=200_000, description="Monte Carlo draws.")
    demand_multiplier: float = Field(1.6, ge=0, description="Scales the Okun coefficient.")
    dsr_pass_through: float = Field(
        1.0, ge=0, description="Rise in the debt servicing ratio each quarter, per 100bp."
    )
    housing_pass_through: float = Field(
        1.0, ge=0, description="Fall in quarterly housing wealth growth, per 100bp."
    )
    fx_pass_through: float = Field(
        0.0875, ge=0, description="Fall in quarterly inflation through the dollar, per 100bp."
    )
