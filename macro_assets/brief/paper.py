"""The two-page brief."""

from pathlib import Path

from macro_assets import __version__
from macro_assets.brief.commentary import with_own_commentary
from macro_assets.brief.facts import ASSETS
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
from macro_assets.editions.wording import house_view
from macro_assets.report.document import PLAIN, Document
from macro_assets.report.paper import Paper, pdf
from macro_assets.report.states import read_states
from macro_assets.report.wording import quarter_name

_METHOD = (
    "Method: the mean of a structural model and a VAR, updated on each release and on market "
    "prices{}. “Likely” and “probably” mean a chance of at least 66%, and “very likely” at least "
    "90%."
)


def require_story(published: EditionSnapshot, case: str | None) -> Story:
    if not (story := read_story(published) if case is None else story_of(published, case)):
        command = published.folder.command(f"run --source kept --vintage {published.vintage}")
        raise InputError(
            f"Vintage {published.vintage} has no forecast to write a brief about. Build one with "
            f"`{command}`; `macro status` shows what failed."
        )
    return story


def brief_file(published: EditionSnapshot, case: str | None = None, suffix: str = ".pdf") -> Path:
    """Return where a brief is saved, under the names of its edition, date and any leading case."""
    names = published.file_stem, case or house_view(published, published.edition)
    return published.folder.brief("-".join(filter(None, names))).with_suffix(suffix)


def _save(content: bytes, target: Path | None, own: Path, released: Path) -> Path:
    """Write to the target, or else to the brief's own name and the one that programs know."""
    for path in [target] if target else dict.fromkeys([own, released]):
        write_bytes(path, content)
    return target or own


def write_brief(
    published: EditionSnapshot,
    target: Path | None = None,
    document: Document = PLAIN,
    case: str | None = None,
) -> Path:
    story, document = require_story(published, case), with_own_commentary(published, document)
    content = pdf(paper_of(published, story, document))
    released = published.folder.brief("-".join(filter(None, [published.vintage, case])))
    path = _save(content, target, brief_file(published, case), released)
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
    own = brief_file(published, case)
    released = folder.brief("-".join(filter(None, [f"edition-{edition.number}", case])))
    was_kept = edition.brief or brief_path(folder, edition.number).exists()
    if case or edition.withdrawn or not was_kept:
        own = own.with_stem(f"{own.stem}-withdrawn") if edition.withdrawn else own
        path = write_brief(published, target or own, document, case)
        return _save(path.read_bytes(), target, own, released)
    if (kept := whole_brief(folder, edition)) is None:
        raise StorageError(describe_damage(folder, edition.number, "The brief"))
    return _save(kept.read_bytes(), target, own.with_stem(f"{own.stem}-as-issued"), released)


def paper_of(published: EditionSnapshot, story: Story, document: Document) -> Paper:
    states = read_states(published)
    method = _METHOD.format("" if story.facts.own else ", with no judgement added")
    dateline = f"Models fitted to the\n{quarter_name(story.facts.origin)}"
    if published.kind == "truncated" and not published.edition:
        dateline += ", on later, revised data"
    sources = "simulated data" if states.simulated else "ABS; RBA; World Bank; model estimates"
    return Paper(
        document=document,
        subtitle=published.title if published.edition else quarter_name(published.vintage),
        dateline=dateline,
        footer=f"Sources: {sources}. These are not official statistics or advice. Intervals take "
        f"each model as given. Made with Macro Assets {__version__}.",
        stamp=states.stamp(story.facts.assets),
        pages=[story.first_page, [*story.second_page, method]],
    )
