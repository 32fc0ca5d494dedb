"""What this topic adds to the platform."""

from macro_assets.engine.topic import Topic
from macro_assets.topics.edition.steps import STEPS
from macro_assets.topics.edition.tables import CURRENT_OUTLOOK, TABLES
from macro_assets.topics.edition.views import EDITION_COMBINED, LIVE_RECORD

TOPIC = Topic(
    "edition", steps=STEPS, tables=TABLES, views=(CURRENT_OUTLOOK, EDITION_COMBINED, LIVE_RECORD)
)
