"""What this topic adds to the platform."""

from macro_assets.engine.topic import Topic, Variable
from macro_assets.topics.growth.section import SECTION
from macro_assets.topics.growth.steps import STEPS
from macro_assets.topics.growth.tables import TABLES
from macro_assets.topics.variables import OUTPUT

TOPIC = Topic(
    "growth",
    steps=STEPS,
    tables=TABLES,
    sections={400: SECTION},
    models={"growth_accounting": "Growth accounting"},
    reserved=("growth_accounting",),
    variables=OUTPUT | {"mfp_trend": Variable("Trend productivity growth", "% a year")},
)
