"""What this topic adds to the platform."""

from macro_assets.engine.topic import Topic
from macro_assets.topics.data import (
    edits,
    inputs_section,
    lineage,
    outside,
    series,
    sources_section,
    transforms,
)
from macro_assets.topics.data.calendar import RELEASE_CALENDAR
from macro_assets.topics.data.catalog import CATALOG_TABLE

TOPIC = Topic(
    "data",
    steps=(*series.STEPS, outside.STEP, *transforms.STEPS),
    tables=(
        CATALOG_TABLE,
        lineage.SERIES_SOURCES,
        RELEASE_CALENDAR,
        edits.EDITS,
        outside.OUTSIDE_FORECASTS,
        outside.KNOWN_HISTORY,
    ),
    views=(lineage.MODEL_INPUT_SOURCES,),
    summary=edits.summarise_edits,
    sections={910: inputs_section.SECTION, 990: sources_section.SECTION},
)
