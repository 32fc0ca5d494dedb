"""The settings that belong to no topic. The registry adds each topic's sections to them."""

from pydantic import Field

from macro_assets.common.settings import Section
from macro_assets.inference.settings import SamplingSettings
from macro_assets.report.document import Document, ReportSettings
from macro_assets.sources.demo.settings import DemoSettings
from macro_assets.sources.live.settings import LiveSettings, WatchSettings


class CoreSettings(Section):
    sources: list[str] = Field(
        [], description="What to read when a run names no source, each as --source takes it."
    )
    sampling: SamplingSettings = Field(SamplingSettings(), description="For every posterior.")
    brief: Document = Field(Document(), description="Your own title, name, logo and words.")
    report: ReportSettings = Field(ReportSettings(), description="The HTML report.")
    demo: DemoSettings = Field(DemoSettings(), description="The simulated economy.")
    live: LiveSettings = Field(LiveSettings(), description="Downloads from the publishers.")
    watch: WatchSettings = Field(WatchSettings(), description="The sensors.")
