"""Build the catalogue's series at one vintage from what the sources hold."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import pandas as pd

from macro_assets.common.checks import Check
from macro_assets.sources import edits, merge, spans, suspect_values, trimmed_mean
from macro_assets.sources.catalog import BY_NAME, CASH_RATE_SPAN, CASH_RATES, CATALOG, SeriesSpec
from macro_assets.sources.edits import Change
from macro_assets.sources.holdings import Holdings, Source, read_sources
from macro_assets.sources.merge import Piece
from macro_assets.sources.suspect_values import SuspectValue

__all__ = ["Holdings", "Source", "VintageSeries", "assemble", "merged", "read_sources"]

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
    spec: SeriesSpec, holdings: Holdings, vintage: pd.Period = UNCUT, *, carried: bool = False
) -> VintageSeries:
    """Return a series spliced, filled from its fallback and then edited, but not checked."""
    ranked = holdings.pieces.get(spec.series_id, [])
    fallbacks = holdings.pieces.get(spec.stand_in or "", [])
    own_edits = edits.find_edits(ranked, fallbacks)
    parts = merge.splice(spec, [piece for piece in ranked if piece not in own_edits], vintage)
    if fallbacks:
        its_edits = edits.find_edits(fallbacks)
        its_parts = merge.splice(spec, [p for p in fallbacks if p not in its_edits], vintage)
        its_parts, _ = edits.apply_edits(its_parts, fallbacks, its_edits, vintage)
        parts = merge.extend(spec, parts, its_parts)
    if carried and spec.carried_by and parts:
        carrier = merged(BY_NAME[spec.carried_by], holdings, vintage)
        parts = merge.extend(spec, parts, list(carrier.parts))
    parts, changes = edits.apply_edits(parts, ranked, own_edits, vintage)
    if carried and spec.name in trimmed_mean.RATES:
        parts = trimmed_mean.continued(
            spec.name, lambda x: merged(BY_NAME[x], holdings, vintage).parts
        )
    return VintageSeries(spec, parts, changes=changes)


@lru_cache(maxsize=1)
def find_suspect_values(holdings: Holdings) -> dict[str, list[SuspectValue]]:
    """Return the suspect values by series name, in all that the sources hold at any vintage."""
    return {spec.name: _suspect_values_in(spec, holdings) for spec in CATALOG}


def _suspect_values_in(spec: SeriesSpec, holdings: Holdings) -> list[SuspectValue]:
    series = merged(spec, holdings)
    if not series.parts:
        return []
    found: list[SuspectValue] = []
    ranked = holdings.pieces.get(spec.series_id, [])
    own_edits = edits.find_edits(ranked, holdings.pieces.get(spec.stand_in or "", []))
    histories = [piece for piece in ranked if piece not in own_edits]
    edited = [change.period for change in series.changes]
    if edited:
        unedited = replace(holdings, pieces={**holdings.pieces, spec.series_id: histories})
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


@lru_cache(maxsize=1)
def assemble(holdings: Holdings, vintage: pd.Period) -> Mapping[str, VintageSeries]:
    """Merge, cut and check every catalogue series. Faults are reported, not raised."""
    suspects = find_suspect_values(holdings)
    assembled = {
        spec.name: _assemble_one(spec, holdings, vintage, suspects[spec.name]) for spec in CATALOG
    }
    target, interbank = (assembled[name] for name in CASH_RATES)
    between_them = target.values.combine_first(interbank.values)
    shared = spans.span_checks(between_them, CASH_RATE_SPAN, "monthly", vintage)
    for each in (target, interbank):
        own = [check for check in each.checks if check.name not in ("holes", "coverage")]
        assembled[each.spec.name] = replace(each, checks=(*own, *shared))
    return assembled


def _assemble_one(
    spec: SeriesSpec, holdings: Holdings, vintage: pd.Period, suspects: list[SuspectValue]
) -> VintageSeries:
    series = merged(spec, holdings, vintage, carried=spec.name in trimmed_mean.RATES)
    holes, coverage = spans.span_checks(series.values, spec.span, spec.frequency, vintage)
    if spec.required and not series.parts and spec.series_id not in holdings.pieces:
        coverage = Check("coverage", False, None, 0, "is in none of the source files")
    elif spec.required and spec.span.holes_allowed:
        coverage = spans.recency_check(series.values, vintage)
    if spec.carried_by and coverage.passed:
        series = merged(spec, holdings, vintage, carried=True)
        carried = sum(len(part.values) for part in series.parts if part.series_id != spec.series_id)
        if carried <= spec.span.may_lag:  # they may lead up to an edit
            holes, _ = spans.span_checks(series.values, spec.span, spec.frequency, vintage)
    fault = holdings.wrong_frequency.get(spec.name, "")
    checks = (
        Check("frequency", not fault, detail=fault),
        holes,
        _range_check(series, holdings),
        coverage,
        _plausibility_check(suspects, holdings),
    )
    series = replace(series, checks=checks)
    if series.faults and not spec.required and spec.name not in CASH_RATES:
        notice = f"Left out the optional {spec.series_id}: {series.faults[0].detail}"
        return VintageSeries(spec, [], tuple(replace(c, blocking=False) for c in checks), (notice,))
    return replace(series, notices=tuple(_describe_splices(series)))


def _range_check(series: VintageSeries, holdings: Holdings) -> Check:
    check = spans.range_check(series.spec, series.values)
    if check.passed or (series.spec.is_level and (series.values <= 0).any()):
        return check
    others = [part for part in series.parts if not holdings.sources[part.source].insisted]
    if spans.range_check(series.spec, VintageSeries(series.spec, others).values).passed:
        return replace(check, detail=f"{check.detail.rstrip('.')}. {INSISTED}", blocking=False)
    return check


def _plausibility_check(suspects: list[SuspectValue], holdings: Holdings) -> Check:
    texts = [
        f"{suspect.text} {INSISTED}" if holdings.sources[suspect.source].insisted else suspect.text
        for suspect in suspects
    ]
    # It only warns, since `choose_vintage` has refused whatever should stop a run.
    return Check("plausible", not suspects, len(suspects), 0, " ".join(texts), blocking=False)


def _describe_splices(series: VintageSeries) -> list[str]:
    return [
        f"{series.spec.name}, {part.values.index[0]} to {part.values.index[-1]}, from "
        f"{part.series_id} in {part.file} ({note})."
        for part in series.parts
        for note in part.notes
        if not note.startswith(("cut", "edit"))
    ]
