"""Search every series in the sources for suspect values, and refuse the worst."""

import hashlib
from dataclasses import replace
from functools import lru_cache

import pandas as pd

from macro_assets.common.errors import InputError
from macro_assets.sources import edits, merge
from macro_assets.sources.catalog import CASH_RATES, CATALOG, SeriesSpec
from macro_assets.sources.checks import suspect_values
from macro_assets.sources.checks.findings import HOW_TO_INSIST
from macro_assets.sources.checks.suspect_values import SuspectValue
from macro_assets.sources.merged_series import UNCUT, merged
from macro_assets.sources.source_contents import SourceContents

KNOWN_SOUND: dict[str, None] = {}
"""Each key is the checksum of a series' pieces in which nothing was suspect, oldest first."""


@lru_cache(maxsize=1)
def find_suspect_values(contents: SourceContents) -> dict[str, list[SuspectValue]]:
    """Return the suspect values by series name, in all that the sources hold at any vintage."""
    found = {}
    for spec in CATALOG:
        checksum = _checksum(spec, contents)
        found[spec.name] = [] if checksum in KNOWN_SOUND else _suspect_values_in(spec, contents)
        if not found[spec.name]:
            KNOWN_SOUND[checksum] = None
    return found


def _checksum(spec: SeriesSpec, contents: SourceContents) -> str:
    checksum = hashlib.sha256(repr(spec).encode())
    for series_id in (spec.series_id, spec.stand_in or ""):
        for piece in contents.pieces.get(series_id, ()):
            about = series_id, piece.source, piece.file, piece.typed, piece.downloaded
            checksum.update(repr(about).encode() + piece.values.index.asi8.tobytes())
            checksum.update(piece.values.to_numpy(float).tobytes())
    return checksum.hexdigest()[:24]


def _suspect_values_in(spec: SeriesSpec, contents: SourceContents) -> list[SuspectValue]:
    series = merged(spec, contents)
    if not series.parts:
        return []
    found: list[SuspectValue] = []
    ranked = contents.pieces.get(spec.series_id, [])
    own_edits = edits.find_edits(ranked, contents.pieces.get(spec.stand_in or "", []))
    histories = [piece for piece in ranked if piece not in own_edits]
    edited = [change.period for change in series.changes]
    if edited:
        unedited = replace(contents, pieces={**contents.pieces, spec.series_id: histories})
        found += suspect_values.check_edits(spec, series.changes, merged(spec, unedited).values)
    in_use = {(part.source, part.file) for part in series.parts}
    for number, piece in enumerate(histories[:-1]):
        beneath = histories[number + 1 :]
        overrides = piece.typed or piece.source > beneath[0].source
        if overrides and (piece.source, piece.file) in in_use:
            replaced = merge.join(merge.splice(spec, beneath, UNCUT))
            found += suspect_values.check_history(spec, piece, replaced, edited)
    # A source's first fault explains its moves, and those of the sources beneath it.
    explained = max((suspect.source for suspect in found), default=-1)
    moves = suspect_values.check_moves(spec, series.parts, series.changes)
    if not edited and not spec.required and spec.name not in CASH_RATES:
        moves = (replace(suspect, refuses=False) for suspect in moves)  # no vintage needs it
    return found + [suspect for suspect in moves if suspect.source > explained]


def refuse_suspect_values(contents: SourceContents, up_to: pd.Period | None = None) -> None:
    """Raise for implausible values, but not for those after the quarter `up_to`."""
    refusals = [
        doubt.text
        for each in find_suspect_values(contents).values()
        for doubt in each
        if doubt.refuses
        and not contents.sources[doubt.source].insisted
        and (up_to is None or doubt.since.asfreq("Q") <= up_to)
    ]
    if refusals:
        raise InputError("\n".join([*refusals, HOW_TO_INSIST]))
