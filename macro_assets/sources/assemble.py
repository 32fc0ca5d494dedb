"""From sources' files to the catalogue's series at one vintage."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import pandas as pd

from macro_assets.common.checks import Check
from macro_assets.common.errors import InputError
from macro_assets.sources import merge, spans
from macro_assets.sources.catalog import (
    BY_ID,
    BY_NAME,
    CASH_RATE_SPAN,
    CASH_RATES,
    CATALOG,
    SeriesSpec,
)
from macro_assets.sources.files import SourceFile
from macro_assets.sources.merge import Piece
from macro_assets.sources.outside import Found
from macro_assets.sources.readers import NoTimeSeries, Reading, read_file
from macro_assets.sources.readers.results import OutsideFault
from macro_assets.sources.sanity import describe_wrong_frequency

_SPEC_OF_ID = BY_ID | {spec.stand_in: spec for spec in CATALOG if spec.stand_in}


@dataclass(frozen=True)
class Source:
    """What one --source supplied."""

    label: str
    files: tuple[SourceFile, ...]
    named_alone: bool = False
    notices: tuple[str, ...] = ()


@dataclass(frozen=True)
class Holdings:
    """Every catalogue series found in the sources, by series ID, best file first."""

    pieces: Mapping[str, list[Piece]]
    wrong_frequency: Mapping[str, str]
    """By series name."""
    notices: tuple[str, ...]
    outside: tuple[Found, ...] = ()
    """Forecasts and curves, for `outside.combine`."""

    def end_of(self, name: str) -> pd.Period | None:
        found = self.pieces.get(BY_NAME[name].series_id)
        return found[0].values.index[-1] if found else None


@dataclass(frozen=True)
class VintageSeries:
    spec: SeriesSpec
    parts: Sequence[Piece]
    checks: tuple[Check, ...] = ()
    notices: tuple[str, ...] = ()

    @cached_property
    def values(self) -> pd.Series:
        if self.parts:
            return merge.join(self.parts)
        index = pd.PeriodIndex([], freq=spans.period_code(self.spec.frequency))
        return pd.Series(index=index, dtype=float)

    @property
    def faults(self) -> list[Check]:
        return [check for check in self.checks if check.blocking and not check.passed]


@lru_cache(maxsize=64)  # a backfill meets the same workbooks at every vintage
def _read(file: SourceFile) -> Reading:
    return read_file(file, _SPEC_OF_ID.keys())


def read_sources(sources: Sequence[Source]) -> Holdings:
    pieces: dict[str, list[Piece]] = {}
    wrong_frequency: dict[str, str] = {}
    notices: list[str] = []
    outside: list[Found] = []
    for number, source in enumerate(sources):
        notices += source.notices
        useful = False
        for file in source.files:
            try:
                reading = _read(file)
            except NoTimeSeries as error:
                if source.named_alone:
                    raise
                why = (
                    error
                    if isinstance(error, OutsideFault)
                    else f"{file.name}: it holds no time series."
                )
                notices.append(f"Skipped {why}")
                continue
            notices += reading.notices
            outside += [Found(table, file.sha256, number) for table in reading.outside]
            useful = useful or bool(reading.outside)
            for found in reading.series:
                spec, useful = _SPEC_OF_ID[found.series_id], True
                if found.values.empty:
                    continue
                if fault := describe_wrong_frequency(spec, found):
                    wrong_frequency[spec.name] = fault
                    continue
                piece = Piece(found.series_id, found.values, found.file, file.sha256, number)
                pieces.setdefault(found.series_id, []).append(piece)
        if not useful:
            raise InputError(
                f"{source.label} holds no series in the catalogue. `macro inspect FILE` shows the "
                "IDs in a file, and docs/data.md lists the ones that are used."
            )
    ranked = {key: merge.rank(_SPEC_OF_ID[key], found) for key, found in pieces.items()}
    return Holdings(ranked, wrong_frequency, tuple(notices), tuple(outside))


def assemble(holdings: Holdings, vintage: pd.Period) -> dict[str, VintageSeries]:
    """Every catalogue series, merged, cut and checked. Faults are reported, not raised."""
    assembled = {spec.name: _assemble_one(spec, holdings, vintage) for spec in CATALOG}
    target, interbank = (assembled[name] for name in CASH_RATES)
    between_them = target.values.combine_first(interbank.values)
    shared = spans.span_checks(between_them, CASH_RATE_SPAN, "monthly", vintage)
    for each in (target, interbank):
        own = [check for check in each.checks if check.name in ("frequency", "range")]
        assembled[each.spec.name] = replace(each, checks=(*own, *shared))
    return assembled


def _assemble_one(spec: SeriesSpec, holdings: Holdings, vintage: pd.Period) -> VintageSeries:
    def spliced(series_id: str | None) -> list[Piece]:
        return merge.splice(spec, holdings.pieces.get(series_id or "", []), vintage)

    parts = merge.extend(spec, spliced(spec.series_id), spliced(spec.stand_in))
    values = VintageSeries(spec, parts).values
    holes, coverage = spans.span_checks(values, spec.span, spec.frequency, vintage)
    if spec.required and not parts and spec.series_id not in holdings.pieces:
        coverage = Check("coverage", False, None, 0, "is in none of the source files")
    elif spec.required and spec.span.holes_allowed:
        coverage = spans.recency_check(values, vintage)
    if spec.carried_by and parts and coverage.passed:
        parts = merge.extend(spec, parts, spliced(BY_NAME[spec.carried_by].series_id))
    fault = holdings.wrong_frequency.get(spec.name, "")
    checks = (
        Check("frequency", not fault, detail=fault),
        holes,
        spans.range_check(spec, VintageSeries(spec, parts).values),
        coverage,
    )
    series = VintageSeries(spec, parts, checks)
    if series.faults and not spec.required and spec.name not in CASH_RATES:
        notice = f"Left out the optional {spec.series_id}: {series.faults[0].detail}"
        return VintageSeries(spec, [], tuple(replace(c, blocking=False) for c in checks), (notice,))
    notices = [
        f"{spec.name}, {part.values.index[0]} to {part.values.index[-1]}, from {part.series_id} in "
        f"{part.file} ({note})."
        for part in parts
        for note in part.notes
        if not note.startswith("cut")
    ]
    return replace(series, notices=tuple(notices))
