"""The report's first screen."""

from collections.abc import Iterator

from macro_assets.brief import estimates, position, rate_paths
from macro_assets.brief.drivers import driver_chart
from macro_assets.brief.story import read_story
from macro_assets.editions.archive import current_edition
from macro_assets.editions.snapshot import EditionSnapshot
from macro_assets.engine.topic import Topic
from macro_assets.models.outlook.drivers import BASES
from macro_assets.report.blocks import Block, Folded, Notice, Section
from macro_assets.report.states import read_states
from macro_assets.topics.nairu.sections.headline import cards
from macro_assets.warehouse.snapshot import Snapshot


def _build(vintage: Snapshot) -> Iterator[Block]:
    published = EditionSnapshot.of(vintage)
    if story := read_story(published):
        yield from story.first_page
        yield from story.second_page
        shown = {"forecast_inflation", "forecast_cash_rate", *(x.key for x in story.second_charts)}
        yield Folded("The other forecasts", [x for x in story.fans.values() if x.key not in shown])
        by_cause = [
            driver_chart(story.facts, x, story.drivers[x]) for x in BASES if x in story.drivers
        ]
        if by_cause:
            yield Folded("Inflation and the cash rate, by cause", by_cause)
        if story.details:
            yield Folded("Spending, households and housing", [story.details])
        return
    remedy = "The command “macro run” builds it."
    if today := current_edition(published.folder):
        remedy = f"Today's is in the report of edition {today.number}."
    yield Notice(
        f"This vintage has no forecast, because the outlook model is not published. {remedy} "
        "Any figures below are from the models in the appendix."
    )
    yield from read_states(published).notices(["outlook*", "var*", "pooled", "nairu"])
    yield from cards(published)


SECTION = Section("outlook", "The outlook", _build, leading=True)
TOPIC = Topic(
    "brief",
    sections={10: SECTION, 20: rate_paths.SECTION, 60: position.SECTION, 100: estimates.SECTION},
)
