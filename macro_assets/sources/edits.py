"""An edit is a few values laid over a series. It replaces or adds its own periods and no other."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import takewhile

import numpy as np
import pandas as pd

from macro_assets.sources.merge import Piece, cut, join

HISTORY_YEARS = 10
HISTORY_VALUES = 40
"""A piece with this many values is also a history, if it reaches the end of the series."""
_MOST_CHANGED_IN_A_COPY = 12


@dataclass(frozen=True)
class Change:
    period: pd.Period
    old: float | None
    """The old value is None where the edit adds a period."""
    new: float
    edit: Piece

    def describe(self) -> str:
        return f"{self.period}: {old_to_new(self.old, self.new)}"


def old_to_new(old: float | None, new: float) -> str:
    before = "none" if old is None or np.isnan(old) else f"{old:.10g}"
    return f"{before} → {new:.10g}"


def find_edits(ranked: Sequence[Piece], fallbacks: Sequence[Piece] = ()) -> list[Piece]:
    """Return those of a series' pieces that are edits. Every other piece is a history."""
    edits = []
    for number, piece in enumerate(ranked):
        beneath = [*ranked[number + 1 :], *(s for s in fallbacks if s.source <= piece.source)]
        overrides = any(other.source < piece.source for other in beneath)
        if beneath and (overrides or piece.typed) and _is_edit(piece, beneath):
            edits.append(piece)
    return edits


def _is_edit(piece: Piece, beneath: Sequence[Piece]) -> bool:
    index = piece.values.index
    longest = max(beneath, key=lambda other: len(other.values)).values
    reaches_the_end = index[-1] >= beneath[0].values.index[-1]
    spanned = longest.index[(longest.index >= index[0]) & (longest.index <= index[-1])]
    if 2 * len(index) <= len(spanned):
        return True  # scattered corrections, however many
    if piece.typed and _is_a_corrected_copy(piece.values, beneath[0].values):
        return True
    months = (index[-1].asfreq("M") - index[0].asfreq("M", "start")).n + 1
    is_long = months >= 12 * HISTORY_YEARS and len(index) >= HISTORY_YEARS
    return not (is_long or (len(index) >= HISTORY_VALUES and reaches_the_end))


def _is_a_corrected_copy(values: pd.Series, original: pd.Series) -> bool:
    """Tell whether the values are the original's with a few retyped, as after `macro inspect`."""
    ours, theirs = values.align(original, join="inner")
    changed = int((~np.isclose(ours, theirs, rtol=1e-9, atol=0)).sum())
    ends_together = values.index[-1] == original.index[-1]
    return ends_together and 0 < changed <= min(_MOST_CHANGED_IN_A_COPY, len(ours) / 10)


def apply_edits(
    parts: Sequence[Piece], ranked: Sequence[Piece], edits: Sequence[Piece], vintage: pd.Period
) -> tuple[list[Piece], list[Change]]:
    """Return the parts with the edits laid over them, and the values that this changed."""
    standing: dict[pd.Period, Piece] = {}
    for edit in reversed(edits):
        better = [each for each in ranked[: ranked.index(edit)] if each not in edits]
        # A better history has the last word from where it starts, and sets where the series ends.
        starts = [each.values.index[0] for each in better]
        for period in cut(edit.values, vintage).index:
            if all(period < start for start in starts):
                standing[period] = edit
    if not standing:
        return list(parts), []
    before = join(parts) if parts else pd.Series(dtype=float)
    changes = [
        Change(period, before.get(period), float(edit.values[period]), edit)
        for period, edit in sorted(standing.items())
    ]
    changes = [change for change in changes if change.old != change.new]
    owners = {period: part for part in parts for period in part.values.index} | standing
    return _runs(owners, edits, changes), changes


def _runs(
    owners: dict[pd.Period, Piece], edits: Sequence[Piece], changes: Sequence[Change]
) -> list[Piece]:
    """Return one part for each run of periods that came from the same piece."""
    runs: list[tuple[Piece, list[pd.Period]]] = []
    for period in sorted(owners):
        if not runs or runs[-1][0] is not owners[period]:
            runs.append((owners[period], []))
        runs[-1][1].append(period)
    parts = []
    for piece, periods in runs:
        part = replace(piece, values=piece.values.loc[periods])
        if piece in edits:
            made = [change.describe() for change in changes if change.period in periods]
            part = replace(part, notes=(f"edit: {', '.join(made) or 'no value changes'}",))
        parts.append(part)
    return parts


def last_period(ranked: Sequence[Piece]) -> pd.Period:
    """Return a series' last period, which its best history sets and an edit may add to."""
    edits = find_edits(ranked)
    ends = [piece.values.index[-1] for piece in takewhile(edits.__contains__, ranked)]
    ends += [piece.values.index[-1] for piece in ranked if piece not in edits][:1]
    return max(ends)
