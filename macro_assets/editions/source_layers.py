"""An edition reads the files that the last one read, with any newer ones laid over them.

A layer is one listing of kept files: a vintage's own, or those of one update. The later layer wins,
except that no series ever goes back to an earlier period.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import PurePath

import pandas as pd

from macro_assets.common.errors import InputError
from macro_assets.editions.archive import Edition
from macro_assets.engine.parsed_sources import parse_sources
from macro_assets.sources.edits import find_edits, last_period
from macro_assets.sources.market_curves import is_out_of_date
from macro_assets.sources.merge import Piece
from macro_assets.sources.readers.results import OutsideTable
from macro_assets.sources.source_contents import Source, SourceContents
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.raw import listing_of, load_sources

OWN_FILES, FILES_IN_USE = "layers", "layers_in_use"
"""Under these keys, an edition's details name the listings that it brought and that it needs."""
_DATED_BY = {"forecasts": "forecast_date", "curves": "curve_date", "decisions": "date"}


@dataclass(frozen=True)
class Layer:
    listing: str
    edition: int
    """This edition was the first to read it."""
    is_vintage: bool = False
    is_forced: bool = False
    """It wins even where it ends earlier than the layers beneath it."""


def earlier_layers(editions: Sequence[Edition], withdraw: Collection[int] = ()) -> list[Layer]:
    """List the layers that the last edition read, less those that mistaken editions brought."""
    sound = [
        x for x in editions if x.number not in withdraw and (x.is_only_lost or not x.withdrawn)
    ]
    while sound and sound[-1].withdrawn:
        sound.pop()
    in_use = sound[-1].record.details.get(FILES_IN_USE) if sound else []
    numbers = {each.number for each in sound}
    if in_use is not None and all(each["edition"] in numbers for each in in_use):
        return [Layer(**each) for each in in_use]
    layers: list[Layer] = []
    for edition in (each for each in sound if OWN_FILES in each.record.details):
        own = edition.record.details[OWN_FILES]
        is_forced = own.get("force", False)
        layers = with_vintage([] if is_forced else layers, own["base"], edition.number)
        if own["listing"]:
            layers.append(Layer(own["listing"], edition.number, is_forced=is_forced))
    return layers


def with_vintage(layers: Sequence[Layer], listing: str, edition: int) -> list[Layer]:
    """Add a vintage's files, unless they are already the newest vintage's among the layers."""
    if [each.listing for each in layers if each.is_vintage][-1:] == [listing]:
        return list(layers)
    return [*layers, Layer(listing, edition, is_vintage=True)]


@dataclass(frozen=True)
class Stack:
    layers: Sequence[Layer]
    layer_of: Sequence[int]
    """This gives the place of each source's layer."""
    contents: SourceContents
    carried: dict[str, pd.Period]
    """These series end here, and the newest layers lack that much of them."""

    def sources_in(self, wanted: Sequence[Layer]) -> list[Source]:
        pairs = zip(self.contents.sources, self.layer_of, strict=True)
        return [source for source, place in pairs if self.layers[place] in wanted]

    def in_use(self, as_of: pd.Timestamp) -> list[Layer]:
        """Leave out each layer whose figures have all been replaced or are out of date."""
        sources = {x.source for ranked in self.contents.pieces.values() for x in _uncovered(ranked)}
        sources.update(_sources_of_current_tables(self.contents, as_of))
        vintage = max(place for place, each in enumerate(self.layers) if each.is_vintage)
        places = {vintage, *(self.layer_of[each] for each in sources)}
        return [self.layers[place] for place in sorted(places)]


def stack_layers(
    folder: Folder, layers: Sequence[Layer], given: Sequence[Source], edition: int
) -> Stack:
    """Read the layers. The `given` sources may not be kept yet, or their kept copy may be lost."""
    in_hand = {listing_of(given): given}
    loaded = [in_hand.get(x.listing) or load_sources(folder, x.listing) for x in layers]
    try:
        contents = parse_sources(folder, tuple(chain(*loaded)))
    except InputError:
        contents = _without_unreadable(folder, loaded, layers, edition)
    layer_of = [place for place, sources in enumerate(loaded) for _ in sources]
    pieces: dict[str, list[Piece]] = {}
    carried: dict[str, pd.Period] = {}
    for series_id, ranked in contents.pieces.items():
        chosen: list[Piece] = []
        for place, layer in enumerate(layers):
            own = [each for each in ranked if layer_of[each.source] == place]
            offered = own if layer.is_vintage else [*own, *chosen]
            if not chosen or layer.is_forced or not (own or layer.is_vintage):
                chosen = offered
            elif own and last_period(offered) >= last_period(chosen):
                chosen = offered
                carried.pop(series_id, None)
            elif layer.edition == edition:
                carried[series_id] = last_period(chosen)
        pieces[series_id] = chosen
    is_whole = all(len(pieces[key]) == len(ranked) for key, ranked in contents.pieces.items())
    return Stack(
        layers, layer_of, contents if is_whole else replace(contents, pieces=pieces), carried
    )


def _without_unreadable(
    folder: Folder, loaded: list[Sequence[Source]], layers: Sequence[Layer], edition: int
) -> SourceContents:
    """Empty each earlier update's layer that other code wrote, if this code cannot read it."""
    notices = []
    for place, layer in enumerate(layers):
        try:
            parse_sources(folder, tuple(loaded[place]))
        except InputError as error:
            if layer.is_vintage or layer.edition == edition:
                raise
            loaded[place] = []
            notices.append(f"Left out the files of edition {layer.edition}: {error}")
    contents = parse_sources(folder, tuple(chain(*loaded)))
    return replace(contents, notices=(*contents.notices, *notices))


def _uncovered(ranked: Sequence[Piece]) -> Iterator[Piece]:
    """Yield each piece that starts before every history above it, and has a period of its own."""
    edits, starts, held = find_edits(ranked), list[pd.Period](), set[int]()
    for piece in ranked:
        periods = set(piece.values.index.asi8)
        is_repeated = piece in edits and periods <= held
        if not is_repeated and all(piece.values.index[0] < start for start in starts):
            yield piece
        held |= periods
        if piece not in edits:
            starts.append(piece.values.index[0])


def _sources_of_current_tables(contents: SourceContents, as_of: pd.Timestamp) -> Iterator[int]:
    """Yield the sources of forecasts, curves and decisions that no later file has replaced."""
    newest: dict[tuple[str, str], pd.Timestamp] = {}
    for each in reversed(contents.outside):
        table = each.table
        if table.kind not in _DATED_BY or table.rows.empty:
            continue
        # A publisher's table replaces its last issue. A typed file's name may be used for any rows.
        key = table.kind, each.sha256 if table.typed else PurePath(table.file).name
        date = _newest_date(table)
        is_current = table.kind == "decisions" and not table.typed
        if (key not in newest or date > newest[key]) and (
            is_current or not is_out_of_date(date, as_of)
        ):
            yield each.source
        newest[key] = max(date, newest.get(key, date))


def _newest_date(table: OutsideTable) -> pd.Timestamp:
    date = pd.Timestamp(table.rows[_DATED_BY[table.kind]].max())
    return table.rows["period"].max().end_time if pd.isna(date) else date
