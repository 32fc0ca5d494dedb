"""What the settings of every forecasting model have."""

from pydantic import Field

from macro_assets.common.settings import Quarter, Section

FIRST_QUARTER = "1984Q3"


class SampleSettings(Section):
    start: Quarter = Field(FIRST_QUARTER, description="First quarter of the sample.")
