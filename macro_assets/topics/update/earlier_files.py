"""The files of earlier updates lie beneath an edition's own, so today's row is all one types."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePath

from macro_assets.common.errors import InputError
from macro_assets.engine.intake import kept_listing
from macro_assets.sources.files import SourceFile
from macro_assets.sources.holdings import Source, read_our_series
from macro_assets.sources.table_names import is_named_like_a_table
from macro_assets.warehouse.editions import current_edition
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.raw import keep_sources, load_sources

LAYERS = "layers"
"""This key of an edition's details names the files that it laid over its vintage's."""


def keep_layers(folder: Folder, vintage: str, sources: Sequence[Source]) -> dict[str, str | None]:
    listing = keep_sources(folder, sources) if sources else None
    return {"listing": listing, "base": kept_listing(folder, vintage)}


def earlier_sources(folder: Folder, vintage: str, given: Sequence[Source]) -> list[Source]:
    """Return what the last edition laid over this vintage's files, less what `given` replaces."""
    last = current_edition(folder)
    layers = last.record.details.get(LAYERS, {}) if last and last.vintage == vintage else {}
    # If a run has since given the vintage other files, those are the newer.
    if not layers.get("listing") or layers["base"] != kept_listing(folder, vintage):
        return []
    replaced = {_identity(file) for source in given for file in source.files}
    earlier = []
    for source in load_sources(folder, layers["listing"]):
        files = [x for x in source.files if _identity(x) not in replaced and _is_of_use(x)]
        if files:
            earlier.append(replace(source, files=tuple(files), notices=()))
    return earlier


def is_old_news(notice: str, earlier: Sequence[Source], given: Sequence[Source]) -> bool:
    """Tell whether a notice is about an earlier update's file alone, and so was given then."""

    def names_one_of(sources: Sequence[Source]) -> bool:
        return any(file.name in notice for source in sources for file in source.files)

    return names_one_of(earlier) and not names_one_of(given)


def _identity(file: SourceFile) -> str:
    """A publisher's table replaces its last issue. A typed file's name may be used for any rows."""
    is_table = file.is_download or is_named_like_a_table(file.name)
    return PurePath(file.name).name if is_table else file.sha256


def _is_of_use(file: SourceFile) -> bool:
    try:
        read = read_our_series(file)
    except InputError:
        return False
    return bool(read.series or read.outside or read.classes)
