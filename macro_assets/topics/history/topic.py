"""What this topic adds to the platform."""

from macro_assets.engine.topic import Topic
from macro_assets.topics.history import comparison_section, outlook_step, revisions_section
from macro_assets.topics.history.steps import STEPS
from macro_assets.topics.history.tables import TABLES, VIEWS

TOPIC = Topic(
    "history",
    steps=(*STEPS, outlook_step.STEP),
    tables=TABLES,
    views=VIEWS,
    sections={280: comparison_section.SECTION, 900: revisions_section.SECTION},
)
