"""Check the values of a series that the outlook reads. docs/files.md states the rules."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from macro_assets.common.errors import InputError
from macro_assets.sources.checks.findings import Findings, figure
from macro_assets.sources.checks.plausibility_limits import PlausibilityLimits, measure, scaled
from macro_assets.sources.checks.ranges import describe_unit_jump, range_check
from macro_assets.sources.checks.screening import find_suspect_values
from macro_assets.sources.checks.typing_errors import transpositions
from macro_assets.sources.edits import Change
from macro_assets.sources.merge import Piece
from macro_assets.sources.merged_series import VintageSeries
from macro_assets.sources.source_contents import SourceContents

_LEAST_SURPRISE, _SURPRISE_IF_SWAPPED = 1.5, 2.0
"""These are in usual moves. A short record, or a quiet one, is no reason to warn of less."""
_YEAR_ENDED_ROOM, _QUARTERLY_ROOM = 0.35, 0.15
"""The trimmed mean's forms may differ by this much through rounding and revisions."""

Typed = Mapping[pd.Period, Piece]
"""Each newly typed period is mapped to the file that gave it."""


def check_values(
    series: VintageSeries, contents: SourceContents, vintage: pd.Period, findings: Findings
) -> None:
    """Refuse the impossible, and warn of the unlikely. A vintage's own checks stop at its end."""
    spec = series.spec
    if not series.parts:
        return
    for part in series.parts if spec.is_level else ():
        if (lowest := part.values.min()) <= 0:
            raise InputError(
                f"{part.place_of(part.values.idxmin())}: {spec.description} is {lowest:g}, but "
                f"must be above zero. Give its level ({spec.unit}), and not its change."
            )
    said = len(findings.refusals) + len(findings.warnings)
    typed_sources = {part.source for part in series.parts if part.typed and not part.downloaded}
    for suspect in find_suspect_values(contents)[spec.name]:
        if suspect.refuses or suspect.source in typed_sources:
            findings.refuse(suspect.text, contents.sources[suspect.source])
        elif suspect.since.asfreq("Q") > vintage:
            findings.warnings.append(suspect.text)
    later = [
        part
        for part in series.parts
        if part.values.index[-1].asfreq("Q") > vintage
        and not contents.sources[part.source].insisted
    ]
    in_range = range_check(spec, VintageSeries(spec, later).values)
    if not in_range.passed:
        findings.refusals.append(f"{spec.series_id} ({spec.description}) {in_range.detail}")
    if len(findings.refusals) + len(findings.warnings) > said:
        return
    typed = typed_periods(series, vintage)
    _check_years(series, typed, contents, findings)
    if typed and (limits := measure(spec, _without(series, typed))):
        unusual = (_describe_unusual_move(limits, series, x, typed[x]) for x in sorted(typed))
        findings.warnings += [text for text in unusual if text][:1]
    elif typed and (jump := describe_unit_jump(spec, series.values)):
        # The series is too short to have usual moves, but its units must still agree.
        part = typed[max(typed)]
        findings.refuse(f"{part.file}: {jump}", contents.sources[part.source])


def typed_periods(series: VintageSeries, vintage: pd.Period) -> Typed:
    """Return the periods that an edit changed, and those of a typed history after the vintage."""
    typed = {change.period: change.edit for change in series.changes if change.edit.typed}
    for part in series.parts:
        if part.typed and part.series_id == series.spec.series_id:
            later = part.values.index[part.values.index.asfreq("Q") > vintage]
            typed |= dict.fromkeys(later, part)
    return {period: part for period, part in typed.items() if not part.downloaded}


def _without(series: VintageSeries, typed: Typed) -> pd.Series:
    """Return the series as it stood before those periods were typed."""
    old = {change.period: change.old for change in series.changes}
    values = series.values.copy()
    values[list(typed)] = [np.nan if old.get(each) is None else old[each] for each in typed]
    return values.dropna()


def _a_year(period: pd.Period) -> int:
    return 12 if period.freqstr == "M" else 4


def _check_years(
    series: VintageSeries, typed: Typed, contents: SourceContents, findings: Findings
) -> None:
    index, spec = series.values.index, series.spec
    for period, part in typed.items():
        at = index.get_loc(period)
        if at and (period - index[at - 1]).n >= _a_year(period):
            findings.refuse(
                f"{part.place_of(period)}: {spec.description} is given for {period}, but the "
                f"figure before it is for {index[at - 1]}. Did you mean "
                f"{period - _a_year(period)}?",
                contents.sources[part.source],
            )
    for edit in dict.fromkeys(change.edit for change in series.changes if change.edit.typed):
        changes = [change for change in series.changes if change.edit is edit]
        if _is_last_years_date(changes, index[-1]):
            first = changes[0]
            findings.warnings.append(
                f"{edit.place_of(first.period)}: {spec.description} for {first.period} is changed "
                f"from {figure(first.old or 0)} to {figure(first.new)}. Did you mean "
                f"{index[-1] + 1}, which is the next to be published?"
            )


def _is_last_years_date(changes: list[Change], end: pd.Period) -> bool:
    """Tell whether a file only revises the periods that are a year before the next ones due."""
    periods = [change.period + _a_year(end) for change in changes]
    return len(periods) <= 3 and periods == [end + 1 + ahead for ahead in range(len(periods))]


def _describe_unusual_move(
    limits: PlausibilityLimits, series: VintageSeries, period: pd.Period, part: Piece
) -> str | None:
    """Describe a move that is beyond the calm record, or that swapped digits would explain."""
    spec, values, moves = series.spec, series.values, limits.recent
    at = values.index.get_loc(period)
    if not at:
        return None
    earlier, before, value = values.index[at - 1], values.iloc[at - 1], values.iloc[at]
    steps = (period - earlier).n

    def surprise(new: float) -> float:
        start, end = scaled(spec, pd.Series([before, new]))
        return float(abs(end - start - steps * moves.drift) / steps**0.5)

    size = surprise(value)
    old = next((change.old for change in series.changes if change.period == period), None)
    if size <= _LEAST_SURPRISE * moves.usual or (old and size < surprise(old) + moves.usual):
        return None
    swapped = min(transpositions(value), key=surprise, default=value)
    is_swapped = surprise(swapped) <= moves.usual and size > _SURPRISE_IF_SWAPPED * moves.usual
    if size <= moves.largest and not is_swapped:
        return None
    unit = "month" if period.freqstr == "M" else "quarter"
    verb = "fallen" if value < before else "risen"
    if spec.is_level and (value - before) * moves.drift >= 0:
        verb = "left its trend"
    cause = f"No calm {unit} on record has {verb} so far"
    if size <= moves.largest:
        cause = f"Few {unit}s have {verb} so far"
    question = f"Did you mean {swapped:.10g}?" if is_swapped else "Check the figure."
    return (
        f"{part.place_of(period)}: {spec.description} is {figure(value)} in {period}, after "
        f"{figure(before)} in {earlier}. {cause}. {question}"
    )


def check_trimmed_mean(
    series: Mapping[str, VintageSeries], vintage: pd.Period, findings: Findings
) -> None:
    """Warn where a typed form of the trimmed mean disagrees with another for the same quarter."""
    names = ("trimmed_mean_qq", "trimmed_mean_yy", "trimmed_mean_index")
    held = [series[name] for name in names if name in series]
    typed = {x: part for each in held for x, part in typed_periods(each, vintage).items()}
    if not typed:
        return
    quarters = pd.period_range(min(typed) - 4, max(typed))
    quarterly, year_ended, index = (
        series[name].values.reindex(quarters) if name in series else pd.Series(np.nan, quarters)
        for name in names
    )
    compounded = 100 * np.expm1(np.log1p(quarterly / 100).rolling(4).sum())
    pairs = (
        ("year-ended", year_ended, "the quarterly rates give", compounded, _YEAR_ENDED_ROOM),
        ("year-ended", year_ended, "the index gives", _growth(index, 4), _QUARTERLY_ROOM),
        ("quarterly", quarterly, "the index gives", _growth(index, 1), _QUARTERLY_ROOM),
    )
    quarter = max(typed)
    for form, stated, other, implied, room in pairs:
        if abs(stated[quarter] - implied[quarter]) > room:
            findings.warnings.append(
                f"{typed[quarter].place_of(quarter)}: {form} trimmed mean inflation is "
                f"{stated[quarter]:g} in {quarter}, but {other} {implied[quarter]:.1f}. Check both."
            )
            return


def _growth(index: pd.Series, quarters: int) -> pd.Series:
    return 100 * (index / index.shift(quarters) - 1)
