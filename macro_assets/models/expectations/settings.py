"""Settings for the expectations models."""

from pydantic import Field

from macro_assets.common.settings import Section
from macro_assets.inference.settings import Overrides


class ExpectationsSettings(Section):
    target: Overrides = Field(Overrides(), description="Every measure, and the 2.5 target.")
    unanchored: Overrides = Field(Overrides(), description="Every measure, without the target.")
    short: Overrides = Field(Overrides(), description="The one-year survey and inflation.")
    market: Overrides = Field(Overrides(), description="Bond yields alone.")
