"""Writing the HTML report of an edition, or of a vintage that has none."""

from collections.abc import Sequence
from pathlib import Path

from macro_assets.brief.commentary import with_own_commentary
from macro_assets.editions.snapshot import EditionSnapshot
from macro_assets.report.blocks import Section
from macro_assets.report.document import Document
from macro_assets.report.overlays import Overlay
from macro_assets.report.writing import Written, write_report


def write_edition_report(
    published: EditionSnapshot,
    sections: Sequence[Section],
    document: Document,
    overlays: Sequence[Overlay] = (),
    target: Path | None = None,
) -> Written:
    document = with_own_commentary(published, document)
    written = write_report(published, sections, overlays, target, document)
    if published.edition and not target:
        # A report takes over 10 MB, so each vintage keeps that of its newest edition alone.
        for edition in set(published.rows("editions")["edition"]) - {published.edition}:
            for path in written.path.parent.glob(f"edition-{edition}-*.html"):
                path.unlink(missing_ok=True)
    return written
