"""The report's settings."""

from pydantic import Field

from macro_assets.common.settings import Section


class ReportSettings(Section):
    overlays: list[str] = Field(
        [], description="Files of series to draw over the estimates. They enter no model."
    )
