"""The two-page brief."""

from pathlib import Path

from macro_assets import __version__
from macro_assets.brief.facts import ASSETS
from macro_assets.brief.problems import cautions
from macro_assets.brief.story import Story, read_story, story_of
from macro_assets.common.errors import InputError, StorageError
from macro_assets.common.files import write_bytes
from macro_assets.editions.archive import (
    brief_path,
    describe_damage,
    keep_first_brief,
    read_edition,
    whole_brief,
)
from macro_assets.editions.snapshot import EditionSnapshot
from macro_assets.report.blocks import Block, Notice
from macro_assets.report.document import PLAIN, Document
from macro_assets.report.paper import Paper, pdf
from macro_assets.report.states import read_states
from macro_assets.report.wording import quarter_name

_KINDS = {
    "as_published": "as published",
    "truncated": "cut from later, revised data",
    "simulated": "simulated",
}
_METHOD = (
    "Method: the mean of a structural model and a VAR, refitted each quarter and updated on each "
    "release{}. “Likely” and “probably” mean a chance of at least 66%, and “very likely” at least "
    "90%."
)
_LONGEST_NOTICE, _ROWS_BESIDE_CHARTS = 420, 26


def require_story(published: EditionSnapshot, case: str | None) -> Story:
    if not (story := read_story(published) if case is None else story_of(published, case)):
        command = published.folder.command(f"run --source kept --vintage {published.vintage}")
        raise InputError(
            f"Vintage {published.vintage} has no forecast to write a brief about. Build one with "
            f"`{command}`; `macro status` shows what failed."
        )
    return story


def write_brief(
    published: EditionSnapshot,
    target: Path | None = None,
    document: Document = PLAIN,
    case: str | None = None,
) -> Path:
    story = require_story(published, case)
    path = target or published.folder.brief("-".join(filter(None, [published.vintage, case])))
    write_bytes(path, content := pdf(paper_of(published, story, document)))
    states = read_states(published)
    is_current = published.edition and published.edition == published.current_edition
    if is_current and not case and not {*states.failed, *states.stale}.intersection(ASSETS):
        keep_first_brief(published.folder, published.edition or 0, content)
    return path


def reprint_brief(
    published: EditionSnapshot,
    target: Path | None = None,
    document: Document = PLAIN,
    case: str | None = None,
) -> Path:
    """Give an edition's brief as it was sent. A withdrawn one is drawn again, to say so."""
    folder, edition = published.folder, read_edition(published.folder, published.edition or 0)
    path = target or folder.brief("-".join(filter(None, [f"edition-{edition.number}", case])))
    if (
        case
        or edition.withdrawn
        or not (edition.brief or brief_path(folder, edition.number).exists())
    ):
        return write_brief(published, path, document, case)
    if (kept := whole_brief(folder, edition)) is None:
        raise StorageError(describe_damage(folder, edition.number, "The brief"))
    write_bytes(path, kept.read_bytes())
    return path


def paper_of(published: EditionSnapshot, story: Story, document: Document) -> Paper:
    states = read_states(published)
    first: list[Block] = [*map(_shortened, cautions(published)), *story.first_page]
    has_room = story.cases is None and len(story.forecasts.rows) <= _ROWS_BESIDE_CHARTS
    second = story.second_page(*(("unemployment", "gdp_growth") if has_room else ()))
    second.append(_METHOD.format("" if story.facts.own else ", with no judgement added"))
    changed = published.rows("vintages")["published_at"].iloc[0]
    when = f"Last changed {changed.day} {changed:%B %Y}"
    when = f"Fitted to {story.facts.origin}" if published.edition else when
    sources = "simulated data" if states.simulated else "ABS; RBA; World Bank; model estimates"
    return Paper(
        document=document,
        subtitle=published.title if published.edition else quarter_name(published.vintage),
        dateline=f"Vintage {published.vintage}, {_KINDS[published.kind]}\n{when}",
        footer=f"Sources: {sources}. These are not official statistics or advice. Intervals take "
        f"each model as given. Made by macro_assets {__version__}.",
        stamp=states.stamp(story.facts.assets),
        pages=[first, second],
    )


def _shortened(notice: Notice) -> Notice:
    if len(notice.text) <= _LONGEST_NOTICE:
        return notice
    return Notice(f"{notice.text[:_LONGEST_NOTICE]}… The report has the rest.", notice.level)
