"""The report's first screen."""

from collections.abc import Iterator

from macro_assets.brief import position, rate_paths
from macro_assets.brief.problems import about_the_answer, about_the_rest
from macro_assets.brief.story import ranges, read_story
from macro_assets.editions.archive import current_edition
from macro_assets.editions.snapshot import EditionSnapshot
from macro_assets.engine.topic import Topic
from macro_assets.report.blocks import Block, Folded, Notice, Section
from macro_assets.report.states import read_states
from macro_assets.topics.nairu.sections.headline import cards
from macro_assets.warehouse.snapshot import Snapshot


def _build(vintage: Snapshot) -> Iterator[Block]:
    published = EditionSnapshot.of(vintage)
    states, story = read_states(published), read_story(published)
    yield from about_the_answer(published)
    if story is None:
        remedy = "The command “macro run” builds it."
        if today := current_edition(published.folder):
            remedy = f"Today's is in the report of {today.vintage}."
        yield Notice(
            f"This vintage has no forecast, because the outlook model is not published. {remedy} "
            "Any figures below are from the models in the appendix."
        )
        yield from about_the_rest(states)
        yield from cards(published)
        return
    yield from story.first_page
    yield from about_the_rest(states)
    yield from story.second_page("unemployment", "gdp_growth", "headline_inflation", "wage_growth")
    yield Folded("The range across our models", ranges(published, story))


SECTION = Section("outlook", "The outlook", _build, leading=True)
TOPIC = Topic("brief", sections={10: SECTION, 20: rate_paths.SECTION, 60: position.SECTION})
