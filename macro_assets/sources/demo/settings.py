"""The `[demo]` settings choose the simulated history."""

from pydantic import Field

from macro_assets.common.settings import Section


class DemoSettings(Section):
    seed: int = Field(1, ge=0, description="Each seed gives another simulated history.")
