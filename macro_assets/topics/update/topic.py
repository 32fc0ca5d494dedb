"""What this topic adds to the platform."""

from macro_assets.engine.topic import Topic
from macro_assets.topics.update import steps
from macro_assets.topics.update.tables import TABLES

TOPIC = Topic(
    "update",
    steps=(steps.STEP,),
    tables=TABLES,
)
