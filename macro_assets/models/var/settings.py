"""Settings for the VAR."""

from pydantic import Field

from macro_assets.forecasting.settings import SampleSettings


class VarSettings(SampleSettings):
    lags: int = Field(2, ge=1, le=4, description="Quarters of each variable in each equation.")
    tightness: float = Field(
        0.2, gt=0, le=10, description="Prior sd of a variable's own first lag."
    )
    cross_tightness: float = Field(
        0.5, gt=0, le=1, description="Scales the prior sd of other variables' lags."
    )
