"""What this topic adds to the platform."""

from macro_assets.engine.topic import Topic
from macro_assets.topics.edition import detail_tables
from macro_assets.topics.edition.settings import SETTINGS, check_settings
from macro_assets.topics.edition.steps import STEPS
from macro_assets.topics.edition.tables import CURRENT_OUTLOOK, TABLES
from macro_assets.topics.edition.views import EDITION_COMBINED, EDITION_YEARS, LIVE_RECORD

TOPIC = Topic(
    "edition",
    steps=STEPS,
    settings=SETTINGS,
    check_settings=check_settings,
    tables=(*TABLES, *detail_tables.TABLES),
    views=(CURRENT_OUTLOOK, EDITION_COMBINED, EDITION_YEARS, LIVE_RECORD),
)
