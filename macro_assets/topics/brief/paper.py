"""The two-page brief."""

from dataclasses import replace
from pathlib import Path

from macro_assets import __version__
from macro_assets.common.errors import InputError
from macro_assets.common.files import write_bytes
from macro_assets.report.blocks import Answer, Block, Notice
from macro_assets.report.paper import Paper, pdf
from macro_assets.report.states import read_states
from macro_assets.report.wording import quarter_name
from macro_assets.topics.brief.facts import ASSETS
from macro_assets.topics.brief.problems import cautions
from macro_assets.topics.brief.story import Story, read_story
from macro_assets.topics.edition.wording import about
from macro_assets.topics.outlook.charts import slack_and_policy_charts
from macro_assets.topics.outlook.drivers import DECOMPOSITIONS, driver_charts
from macro_assets.warehouse.snapshot import Snapshot

_KINDS = {
    "as_published": "as published",
    "truncated": "cut from later, revised data",
    "simulated": "simulated",
}
_METHOD = (
    "The outlook model estimates the NAIRU, potential output and the neutral rate together, from "
    "prices, wages, jobs, GDP and interest rates. The VAR is a statistical model of how such "
    "series have moved together. No judgement is added to either. Central figures are medians. "
    "“Likely” and “probably” mean a chance of at least 66%, and “very likely” at least 90%."
)
_LONGEST_NOTICE = 420


def write_brief(published: Snapshot, target: Path | None = None) -> Path:
    if not (story := read_story(published)):
        command = published.folder.command(f"run --source kept --vintage {published.vintage}")
        raise InputError(
            f"Vintage {published.vintage} has no forecast to write a brief about. Build one with "
            f"`{command}`; `macro status` shows what failed."
        )
    path = target or published.folder.brief(published.vintage)
    write_bytes(path, content := pdf(paper_of(published, story)))
    states = read_states(published)
    is_current = published.edition and published.edition == published.current_edition
    if is_current and not {*states.failed, *states.stale}.intersection(ASSETS):
        write_bytes(published.folder.edition_brief(published.edition or 0), content)
    return path


def reprint_brief(published: Snapshot, target: Path | None = None) -> Path:
    """Give an edition's brief as it stood. A withdrawn one is drawn again, so that it says so."""
    kept = published.folder.edition_brief(published.edition or 0)
    path = target or published.folder.brief(f"edition-{published.edition}")
    if about(published)["withdrawn"] or not kept.is_file():
        return write_brief(published, path)
    write_bytes(path, kept.read_bytes())
    return path


def paper_of(published: Snapshot, story: Story) -> Paper:
    states = read_states(published)
    first: list[Block] = [
        *map(_shortened, cautions(published)),
        story.verdict,
        *story.answers,
        *story.fans.values(),
        story.forecasts,
    ]
    stamp = states.stamp(story.facts.assets)
    charts = list(slack_and_policy_charts(published, story.facts.position.quarter))
    if DECOMPOSITIONS not in states.stale or "outlook" in states.stale:  # the stamp must cover them
        charts += driver_charts(published, ("prices", "wages"))
    second: list[Block] = [
        *story.causes,
        *(replace(each, height=210 if story.causes else 290) for each in charts),
        *story.ranges,
        Answer("Our record.", story.record),
        _METHOD,
    ]
    changed = published.rows("vintages")["published_at"].iloc[0]
    when = f"Last changed {changed.day} {changed:%B %Y}"
    when = f"Fitted to {story.facts.origin}" if published.edition else when
    sources = "simulated data" if states.simulated else "ABS; RBA; World Bank; model estimates"
    return Paper(
        title="The Australian outlook",
        subtitle=published.edition_title if published.edition else quarter_name(published.vintage),
        dateline=f"Vintage {published.vintage}, {_KINDS[published.kind]}\n{when}",
        footer=f"Sources: {sources}. These are not official statistics or advice. Intervals take "
        f"each model as given. Made by macro_assets {__version__}.",
        stamp=stamp,
        pages=[first, second],
    )


def _shortened(notice: Notice) -> Notice:
    if len(notice.text) <= _LONGEST_NOTICE:
        return notice
    return Notice(f"{notice.text[:_LONGEST_NOTICE]}… The report has the rest.", notice.level)
