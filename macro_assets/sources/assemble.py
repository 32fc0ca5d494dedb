"""Build the catalogue's series at one vintage from what the sources hold."""

from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache

import pandas as pd

from macro_assets.common.checks import Check
from macro_assets.sources import spans, trimmed_mean
from macro_assets.sources.catalog import CASH_RATE_SPAN, CASH_RATES, CATALOG, SeriesSpec
from macro_assets.sources.checks.ranges import range_check
from macro_assets.sources.checks.screening import find_suspect_values
from macro_assets.sources.checks.suspect_values import SuspectValue
from macro_assets.sources.merged_series import INSISTED, VintageSeries, merged
from macro_assets.sources.source_contents import SourceContents


@lru_cache(maxsize=1)
def assemble(contents: SourceContents, vintage: pd.Period) -> Mapping[str, VintageSeries]:
    """Merge, cut and check every catalogue series. Faults are reported, not raised."""
    suspects = find_suspect_values(contents)
    assembled = {
        spec.name: _assemble_one(spec, contents, vintage, suspects[spec.name]) for spec in CATALOG
    }
    target, interbank = (assembled[name] for name in CASH_RATES)
    between_them = target.values.combine_first(interbank.values)
    shared = spans.span_checks(between_them, CASH_RATE_SPAN, "monthly", vintage)
    for each in (target, interbank):
        own = [check for check in each.checks if check.name not in ("holes", "coverage")]
        assembled[each.spec.name] = replace(each, checks=(*own, *shared))
    return assembled


def _assemble_one(
    spec: SeriesSpec, contents: SourceContents, vintage: pd.Period, suspects: list[SuspectValue]
) -> VintageSeries:
    series = merged(spec, contents, vintage, carried=spec.name in trimmed_mean.RATES)
    holes, coverage = spans.span_checks(series.values, spec.span, spec.frequency, vintage)
    if spec.required and not series.parts and spec.series_id not in contents.pieces:
        coverage = Check("coverage", False, None, 0, "is in none of the source files")
    elif spec.required and spec.span.holes_allowed:
        coverage = spans.recency_check(series.values, vintage)
    if spec.carried_by and coverage.passed:
        series = merged(spec, contents, vintage, carried=True)
        carried = sum(len(part.values) for part in series.parts if part.series_id != spec.series_id)
        if carried <= spec.span.may_lag:  # they may lead up to an edit
            holes, _ = spans.span_checks(series.values, spec.span, spec.frequency, vintage)
    fault = contents.wrong_frequency.get(spec.name, "")
    checks = (
        Check("frequency", not fault, detail=fault),
        holes,
        _range_check(series, contents),
        coverage,
        _plausibility_check(suspects, contents),
    )
    series = replace(series, checks=checks)
    if series.faults and not spec.required and spec.name not in CASH_RATES:
        notice = f"Left out the optional {spec.series_id}: {series.faults[0].detail}"
        return VintageSeries(spec, [], tuple(replace(c, blocking=False) for c in checks), (notice,))
    return replace(series, notices=tuple(_describe_splices(series)))


def _range_check(series: VintageSeries, contents: SourceContents) -> Check:
    check = range_check(series.spec, series.values)
    if check.passed or (series.spec.is_level and (series.values <= 0).any()):
        return check
    others = [part for part in series.parts if not contents.sources[part.source].insisted]
    if range_check(series.spec, VintageSeries(series.spec, others).values).passed:
        return replace(check, detail=f"{check.detail.rstrip('.')}. {INSISTED}", blocking=False)
    return check


def _plausibility_check(suspects: list[SuspectValue], contents: SourceContents) -> Check:
    texts = [
        f"{suspect.text} {INSISTED}" if contents.sources[suspect.source].insisted else suspect.text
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
