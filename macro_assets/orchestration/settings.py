"""All the settings, as the TOML file and Dagster's launchpad both give them."""

import re
from typing import Annotated

from pydantic import AfterValidator, Field

from macro_assets.common.settings import Section
from macro_assets.inference.settings import Overrides, SamplingSettings
from macro_assets.models.dsge.settings import DsgeSettings
from macro_assets.models.expectations.settings import ExpectationsSettings
from macro_assets.models.markov.settings import MarkovSettings
from macro_assets.models.nairu.settings import NairuSettings
from macro_assets.models.scenarios.settings import ScenarioSettings
from macro_assets.report.settings import ReportSettings
from macro_assets.sources.demo.settings import DemoSettings
from macro_assets.sources.live.settings import LiveSettings, WatchSettings

_TAKEN = r"nairu|nairu_core|growth_accounting|dsge|markov|(expectations|markov)_.*"


def _variant_name(name: str) -> str:
    if not re.fullmatch(r"[a-z][a-z0-9_]{0,39}", name):
        raise ValueError("name a variant in up to 40 lower-case letters, digits and underscores")
    if re.fullmatch(_TAKEN, name):
        raise ValueError("that name belongs to a built-in model; choose another")
    return name


class Settings(Section):
    sources: list[str] = Field(
        [], description="What to read when a run names no source, each as --source takes it."
    )
    sampling: SamplingSettings = Field(SamplingSettings(), description="For every posterior.")
    expectations: ExpectationsSettings = Field(
        ExpectationsSettings(), description="The four expectations models."
    )
    nairu: NairuSettings = Field(NairuSettings(), description="The default NAIRU model.")
    nairu_core: Overrides = Field(Overrides(), description="The five-equation model.")
    variants: dict[Annotated[str, AfterValidator(_variant_name)], NairuSettings] = Field(
        {}, description="More NAIRU models, each published under its own name."
    )
    scenarios: ScenarioSettings = Field(ScenarioSettings(), description="Cash rate scenarios.")
    markov: MarkovSettings = Field(MarkovSettings(), description="The Markov-switching models.")
    dsge: DsgeSettings = Field(DsgeSettings(), description="The New Keynesian model.")
    report: ReportSettings = Field(ReportSettings(), description="The HTML report.")
    demo: DemoSettings = Field(DemoSettings(), description="The simulated economy.")
    live: LiveSettings = Field(LiveSettings(), description="Downloads from the publishers.")
    watch: WatchSettings = Field(WatchSettings(), description="The sensors.")
