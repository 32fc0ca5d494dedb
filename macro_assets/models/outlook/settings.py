"""Settings for the outlook model and for each of its named variants."""

from typing import Literal

from pydantic import Field, field_validator

from macro_assets.forecasting.settings import FIRST_QUARTER, SampleSettings
from macro_assets.inference.settings import Overrides

OptionalEquation = Literal["bond_yield", "ulc", "wages"]


class OutlookSettings(SampleSettings, Overrides):
    drop: list[OptionalEquation] = Field([], description="Equations to leave out.")

    @field_validator("start")
    @classmethod
    def _data_exist(cls, start: str) -> str:
        if start < FIRST_QUARTER:
            raise ValueError(f"the data allow no start before {FIRST_QUARTER}")
        return start
