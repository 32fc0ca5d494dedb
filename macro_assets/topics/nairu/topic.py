"""What this topic adds to the platform."""

from macro_assets.engine.topic import Setting, Topic, Variable, Variants
from macro_assets.inference.settings import Overrides
from macro_assets.models.nairu.settings import NairuSettings
from macro_assets.models.scenarios.settings import ScenarioSettings
from macro_assets.topics.nairu import steps, summary, transform_steps
from macro_assets.topics.nairu.headline import HEADLINE
from macro_assets.topics.nairu.labels import MODELS
from macro_assets.topics.nairu.sections import (
    decompositions,
    headline,
    nairu,
    output,
    phillips,
    policy,
    scenarios,
    transmission,
)
from macro_assets.topics.nairu.tables import TABLES
from macro_assets.topics.variables import LABOUR, NOMINAL, OUTPUT

TOPIC = Topic(
    "nairu",
    steps=(*transform_steps.STEPS, *steps.STEPS),
    variants=(
        Variants(
            "variants",
            "Each NAIRU variant in the settings, with its scenarios and analysis.",
            group="nairu",
            setting="variants",
            prefix="variant",
            steps=steps.variant_steps,
        ),
    ),
    settings={
        "nairu": Setting(
            NairuSettings(), "The default NAIRU model.", parameters=steps.full_parameters
        ),
        "nairu_core": Setting(
            Overrides(), "The five-equation model.", parameters=steps.core_parameters
        ),
        "variants": Setting(
            {},
            "More NAIRU models, each published under its own name.",
            dict[str, NairuSettings],
            steps.full_parameters,
        ),
        "scenarios": Setting(ScenarioSettings(), "Cash rate scenarios."),
    },
    check_settings=steps.check_overrides,
    tables=TABLES,
    views=(HEADLINE,),
    sections={
        250: headline.SECTION,
        260: nairu.SECTION,
        270: output.SECTION,
        300: decompositions.SECTION,
        310: phillips.SECTION,
        320: policy.SECTION,
        330: scenarios.SECTION,
        340: transmission.SECTION,
    },
    models=MODELS,
    reserved=("nairu", "nairu_core"),
    variables=OUTPUT | LABOUR | NOMINAL | {"gdp": Variable("GDP", "100 × log $m")},
    summary=summary.summary,
    thumbnails=summary.thumbnails,
)
