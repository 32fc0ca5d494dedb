"""Files stay in the drop folder, so each is compared with what was last read from its path."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from macro_assets.editions.archive import all_editions
from macro_assets.editions.source_layers import OWN_FILES
from macro_assets.engine.parsed_sources import parse_sources
from macro_assets.sources.files import SourceFile
from macro_assets.sources.source_contents import Source
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.raw import checksums_by_origin


@dataclass(frozen=True)
class LastRead:
    sha256: str
    withdrawn_edition: int | None
    """This edition brought that version of the file, and has been withdrawn."""


def last_read(folder: Folder) -> dict[str, LastRead]:
    """Return the version that an edition last read from each origin."""
    found: dict[str, LastRead] = {}
    base = None
    for edition in all_editions(folder):
        own = edition.record.details.get(OWN_FILES, {})
        if own.get("base", base) != base:
            base = own["base"]
            found |= {k: LastRead(x, None) for k, x in checksums_by_origin(folder, base).items()}
        for origin, sha256 in checksums_by_origin(folder, own.get("listing")).items():
            if origin not in found or found[origin].sha256 != sha256 or not edition.withdrawn:
                found[origin] = LastRead(sha256, edition.number if edition.withdrawn else None)
    return found


def without_withdrawn(folder: Folder, sources: Sequence[Source]) -> tuple[list[Source], list[str]]:
    """Leave out each typed file that is as a withdrawn edition read it, and say so."""
    read, left_out = last_read(folder), {}
    for file in (file for source in sources for file in source.files):
        last = read.get(file.origin)
        if (
            last
            and last.withdrawn_edition
            and last.sha256 == file.sha256
            and _is_typed(folder, file)
        ):
            left_out[file] = (
                f"{file.name} is ignored, because edition {last.withdrawn_edition} brought it and "
                "was withdrawn. Correct or delete it, or rename it if it is right."
            )
    kept = (replace(x, files=tuple(f for f in x.files if f not in left_out)) for x in sources)
    return [each for each in kept if each.files], list(left_out.values())


def _is_typed(folder: Folder, file: SourceFile) -> bool:
    contents = parse_sources(folder, (Source(file.name, (file,), named_alone=True),))
    pieces = (piece for ranked in contents.pieces.values() for piece in ranked)
    return any(x.typed for x in pieces) or any(x.table.typed for x in contents.outside)
