"""What this topic adds to the platform."""

from macro_assets.engine.topic import Topic
from macro_assets.topics.criticism import diagnostics_section, section
from macro_assets.topics.criticism.tables import TABLES

TOPIC = Topic(
    "criticism",
    tables=TABLES,
    sections={920: diagnostics_section.SECTION, 930: section.SECTION},
)
