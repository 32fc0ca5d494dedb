"""What this topic adds to the platform."""

from macro_assets.engine.topic import Topic
from macro_assets.topics.brief import rate_paths, section

TOPIC = Topic("brief", sections={10: section.SECTION, 20: rate_paths.SECTION})
