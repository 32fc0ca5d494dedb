"""Settings for the NAIRU model and for each of its named variants."""

from typing import Literal, Self

import pandas as pd
from pydantic import Field, model_validator

from macro_assets.common.settings import Quarter
from macro_assets.inference.settings import Overrides
from macro_assets.transforms.anchor import AnchorMode

FIRST_QUARTER = "1984Q3"
SHORTEST_SAMPLE = 24

OptionalEquation = Literal[
    "hcoe", "participation", "employment", "exchange_rate", "import_prices", "net_exports"
]


class NairuSettings(Overrides):
    start: Quarter = Field(FIRST_QUARTER, description="First quarter of the sample.")
    end: Quarter | None = Field(None, description="Last quarter. Default: the vintage.")
    anchor: AnchorMode = Field("target", description="What inflation is expected to be.")
    drop: list[OptionalEquation] = Field([], description="Equations to leave out.")

    @model_validator(mode="after")
    def _sample_is_possible(self) -> Self:
        if self.start < FIRST_QUARTER:
            raise ValueError(f"the data allow no start before {FIRST_QUARTER}")
        if self.end and (pd.Period(self.end) - pd.Period(self.start)).n + 1 < SHORTEST_SAMPLE:
            raise ValueError(f"start to end must span at least {SHORTEST_SAMPLE} quarters")
        return self
