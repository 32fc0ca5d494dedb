"""One series of the catalogue, spliced from all the files that hold it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from macro_assets.common.checks import Check
from macro_assets.sources import edits, merge, spans, trimmed_mean
from macro_assets.sources.catalog import BY_NAME, SeriesSpec
from macro_assets.sources.edits import Change
from macro_assets.sources.merge import Piece
from macro_assets.sources.source_contents import SourceContents

UNCUT = pd.Period("2199Q4")
INSISTED = "The user insisted."


@dataclass(frozen=True)
class VintageSeries:
    spec: SeriesSpec
    parts: Sequence[Piece]
    checks: tuple[Check, ...] = ()
    notices: tuple[str, ...] = ()
    changes: Sequence[Change] = ()
    """These are the values that edits replaced or added."""

    @cached_property
    def values(self) -> pd.Series:
        if self.parts:
            return merge.join(self.parts)
        index = pd.PeriodIndex([], freq=spans.period_code(self.spec.frequency))
        return pd.Series(index=index, dtype=float)

    @property
    def faults(self) -> list[Check]:
        return [check for check in self.checks if check.blocking and not check.passed]

    @property
    def is_insisted_on(self) -> bool:
        return any(INSISTED in check.detail for check in self.checks)


def merged(
    spec: SeriesSpec, contents: SourceContents, vintage: pd.Period = UNCUT, *, carried: bool = False
) -> VintageSeries:
    """Return a series spliced, filled from its fallback and then edited, but not checked."""
    ranked = contents.pieces.get(spec.series_id, [])
    fallbacks = contents.pieces.get(spec.stand_in or "", [])
    own_edits = edits.find_edits(ranked, fallbacks)
    parts = merge.splice(spec, [piece for piece in ranked if piece not in own_edits], vintage)
    if fallbacks:
        its_edits = edits.find_edits(fallbacks)
        its_parts = merge.splice(spec, [p for p in fallbacks if p not in its_edits], vintage)
        its_parts, _ = edits.apply_edits(its_parts, fallbacks, its_edits, vintage)
        parts = merge.extend(spec, parts, its_parts)
    if carried and spec.carried_by and parts:
        carrier = merged(BY_NAME[spec.carried_by], contents, vintage)
        parts = merge.extend(spec, parts, list(carrier.parts))
    parts, changes = edits.apply_edits(parts, ranked, own_edits, vintage)
    if carried and spec.name in trimmed_mean.RATES:
        parts = trimmed_mean.continued(
            spec.name, lambda x: merged(BY_NAME[x], contents, vintage).parts
        )
    return VintageSeries(spec, parts, changes=changes)
