"""Commentary belongs to the edition with which it is first drawn, and is kept beside that."""

from contextlib import suppress
from pathlib import Path

from macro_assets.common.files import write_if_changed
from macro_assets.editions.archive import editions_folder
from macro_assets.editions.snapshot import EditionSnapshot
from macro_assets.report.document import Document


def _path(published: EditionSnapshot, edition: int) -> Path:
    return editions_folder(published.folder) / "commentary" / f"{edition:05d}.txt"


def _kept(published: EditionSnapshot, edition: int) -> str:
    path = _path(published, edition)
    return path.read_text("utf-8", errors="replace") if path.is_file() else ""


def written_for(published: EditionSnapshot, document: Document) -> int | None:
    """Return the edition that the settings' commentary is for, which may be the one shown."""
    if document.commentary_edition or not (words := document.commentary.split()):
        return document.commentary_edition
    query = "SELECT edition FROM editions WHERE NOT withdrawn ORDER BY edition DESC"
    standing = published.sql(query)["edition"] if published.has("editions") else ()
    had_it = (int(each) for each in standing if _kept(published, each).split() == words)
    return next(had_it, published.current_edition)


def with_own_commentary(published: EditionSnapshot, document: Document) -> Document:
    """Return the settings with the commentary of the edition that is shown, and no other's."""
    edition, owner = published.edition, written_for(published, document)
    if owner == edition or (owner is None and edition == published.current_edition):
        if edition and document.commentary:
            with suppress(OSError):  # a reader of someone else's warehouse
                write_if_changed(_path(published, edition), document.commentary.encode())
        return document
    return document.model_copy(update={"commentary": _kept(published, edition or 0)})


def left_out(published: EditionSnapshot, document: Document) -> str | None:
    """Say why today's edition lacks the commentary that is in the settings, if it does."""
    edition, owner = published.edition, written_for(published, document)
    if not document.commentary or edition != published.current_edition or owner == edition:
        return None
    return (
        f"The commentary is for edition {owner}, so edition {edition} leaves it out. Write this "
        f"one's, or set commentary_edition = {edition} under [brief], and run `macro brief`."
    )
