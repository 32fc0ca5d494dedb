"""Find values that are well formed but hard to believe, given what they replace and follow.

docs/data.md states the rules. Each suspect value names the user's own row.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from macro_assets.sources.catalog import SeriesSpec
from macro_assets.sources.checks import typing_errors
from macro_assets.sources.checks.plausibility_limits import PlausibilityLimits, measure, scaled
from macro_assets.sources.edits import Change
from macro_assets.sources.merge import Piece, join, last_decimal

_PUBLISHERS_ALLOWANCE = 2.0
"""A publisher's own table is refused only this many times beyond a limit. Nearer, it warns."""
_ANOTHER_UNIT = 1.5
_ANOTHER_BASE = 5.0
"""These are ratios of one level to another. The ABS's rebasing of the CPI in 2025 was 1.44."""
_LONG_NUMBER = 4
_SLIPPED = "which looks like a slipped decimal point or a jump in units"


@dataclass(frozen=True)
class SuspectValue:
    source: int
    since: pd.Period
    """This is the first period that the value bears on."""
    text: str
    refuses: bool
    """The value is refused unless the user insists. Any other suspect value is a warning."""


def check_edits(
    spec: SeriesSpec, changes: Sequence[Change], unedited: pd.Series
) -> Iterator[SuspectValue]:
    """Yield at most one suspect value for each file, as its first fault explains the rest."""
    limits = measure(spec, unedited)
    for edit in dict.fromkeys(change.edit for change in changes):
        own = [change for change in changes if change.edit is edit]
        replacing = [change for change in own if change.old is not None]
        if shift := typing_errors.find_shift(spec, edit.values, unedited):
            text = _describe_shift(spec, edit, shift, own[0].period)
            yield SuspectValue(
                edit.source, own[0].period, text, bool(replacing) and not edit.downloaded
            )
        elif limits:
            others = unedited.drop([change.period for change in changes], errors="ignore")
            found = (_check_change(limits, change, others) for change in replacing)
            yield from _most_serious(found)


def _check_change(
    limits: PlausibilityLimits, change: Change, others: pd.Series
) -> SuspectValue | None:
    spec, period, old, new = limits.spec, change.period, change.old or 0.0, change.new
    before, after = scaled(spec, pd.Series([old, new]))
    size, limit = abs(after - before), limits.revision_limit(period)
    expected = _expected(limits, others, period)
    if np.isnan(before) or abs(after - expected) < min(abs(before - expected), limit):
        return None  # a correction: it fits its neighbours better than what it replaces
    usual = limits.moves_in(period).usual
    # The longer the number, the less likely that a true revision has the same digits.
    noticeable = size > usual / (4 if len(typing_errors.digits_of(old)) >= _LONG_NUMBER else 1)
    excess = np.inf
    if np.isnan(after):
        cause = "and it cannot be zero or negative"
    elif noticeable and (
        typing_errors.has_slipped_decimal(old, new)
        or typing_errors.is_a_fraction_of_the_likely(limits, new, old)
    ):
        cause = _SLIPPED
    elif noticeable and typing_errors.has_transposed_digits(old, new):
        cause = "which looks like transposed digits"
    else:
        excess, cause = size / limit, _unusual(limits, period)
    text = (
        f"{change.edit.place_of(period)}: {_subject(spec)} is {new:.10g} in {period}, where the "
        f"published value is {old:.8g}, {cause}."
    )
    return _if_over(change.edit, period, text, excess)


def _expected(limits: PlausibilityLimits, others: pd.Series, period: pd.Period) -> float:
    """Estimate a period from the nearest value on each side within a year, or return NaN."""
    drift = limits.moves_in(period).drift
    at = others.index.searchsorted(period)
    nearest = scaled(limits.spec, others.iloc[max(at - 1, 0) : at + 1])
    guesses = [
        value + drift * _steps_between(limits.spec, near, period)
        for near, value in nearest.items()
        if abs((near.asfreq("M") - period.asfreq("M")).n) <= 12
    ]
    return float(np.mean(guesses)) if guesses else np.nan


def check_history(
    spec: SeriesSpec, piece: Piece, replaced: pd.Series, edited: Sequence[pd.Period]
) -> Iterator[SuspectValue]:
    """Yield the fault in a history that is shifted or broken. It may be revised or rebased."""
    new, old = piece.values.drop(edited, errors="ignore").align(replaced, join="inner")
    limits = measure(spec, replaced)
    if limits is None or len(new) < 2 or new.equals(old):
        return
    if shift := typing_errors.find_shift(spec, piece.values, replaced):
        text = _describe_shift(spec, piece, shift, new.index[-1])
        yield SuspectValue(piece.source, new.index[0], text, not piece.downloaded)
    elif _is_on_another_scale(limits, new, old):
        period = new.index[-1]
        text = (
            f"{piece.place_of(period)}: {_subject(spec)} is {new[period]:.10g} in {period}, where "
            f"the published value is {old[period]:.10g}, and is as far out throughout. It looks "
            f"like another series, or a jump in units ({spec.unit})."
        )
        yield SuspectValue(piece.source, new.index[0], text, not piece.downloaded)
    else:
        yield from _most_serious(_breaks(limits, piece, new, old))


def _is_on_another_scale(limits: PlausibilityLimits, new: pd.Series, old: pd.Series) -> bool:
    spec, sizes = limits.spec, sorted([new.abs().median(), old.abs().median()])
    if spec.is_level:
        most = _ANOTHER_BASE if spec.has_a_base else _ANOTHER_UNIT
        return spec.unit != "index" and bool(sizes[1] > most * sizes[0])
    is_far = (new - old).abs().median() > limits.revision_limit(new.index[-1]) / 2
    return bool(is_far or sizes[1] > _ANOTHER_BASE * sizes[0] > 0)


def _breaks(
    limits: PlausibilityLimits, piece: Piece, new: pd.Series, old: pd.Series
) -> Iterator[SuspectValue | None]:
    """Yield the large moves in `new` that `old` does not make."""
    spec = limits.spec
    ours, theirs = scaled(spec, new), scaled(spec, old)
    revision = ours - theirs
    # An index in single figures moves by whole per cents through rounding alone.
    rounding = pd.Series(0.0, new.index)
    if spec.is_level:
        rounding = 100 * (last_decimal(new) / new.abs() + last_decimal(old) / old.abs())
    jumps = revision.diff().abs() - rounding
    is_rougher = ours.diff().abs() > theirs.diff().abs()
    stands_out = (revision - revision.rolling(7, center=True, min_periods=1).median()).abs()
    least = min(limits.revision_limit(new.index[0]), limits.revision_limit(new.index[-1]))
    for at in np.flatnonzero((jumps > least) & is_rougher):
        earlier, later = new.index[at - 1], new.index[at]
        limit = limits.revision_limit(earlier)
        period = earlier if stands_out[earlier] > stands_out[later] + limit / 2 else later
        text = (
            f"{piece.place_of(period)}: {_subject(spec)} is {new[period]:.10g} in {period}, where "
            f"the published value is {old[period]:.10g}. It goes from {new[earlier]:.10g} to "
            f"{new[later]:.10g} in {later}, and the published series from {old[earlier]:.10g} to "
            f"{old[later]:.10g}, {_unusual(limits, period)}."
        )
        yield _if_over(piece, period, text, jumps[later] / limit)


def check_moves(
    spec: SeriesSpec, parts: Sequence[Piece], changes: Sequence[Change]
) -> Iterator[SuspectValue]:
    """Check the moves of the newest year, and those into or out of a period that an edit adds."""
    values = join(parts)
    added = {change.period for change in changes if change.old is None}
    replaced = {change.period for change in changes} - added
    is_newest = values.index.asfreq("M") > values.index[-1].asfreq("M") - 12
    is_added = values.index.isin(added)
    limits = measure(spec, values[~is_newest & ~is_added])
    if limits is None:
        return
    found = []
    for at in np.flatnonzero(is_newest[1:] | is_added[1:] | is_added[:-1]):
        earlier, later = values.index[at : at + 2]
        if {earlier, later} & added or not {earlier, later} & replaced:
            blamed = earlier if earlier in added and later not in added else later
            part = next(part for part in parts if blamed in part.values.index)
            found.append(_check_move(limits, values.iloc[at : at + 2], part, blamed))
    yield from _most_serious(iter(found))


def _check_move(
    limits: PlausibilityLimits, pair: pd.Series, part: Piece, period: pd.Period
) -> SuspectValue | None:
    spec, (earlier, later) = limits.spec, pair.index
    steps = max(_steps_between(spec, earlier, later), 1)
    before, after = scaled(spec, pair)
    surprise = abs(after - before - steps * limits.moves_in(later).drift)
    other = earlier if period == later else later
    excess, cause = (
        surprise / (limits.move_limit(later) * steps**0.5),
        _unusual(limits, later),
    )
    if typing_errors.is_a_fraction_of_the_likely(limits, pair[period], pair[other]):
        excess, cause = np.inf, _SLIPPED
    text = (
        f"{part.place_of(period)}: {_subject(spec)} is {pair[period]:.10g} in {period}, against "
        f"{pair[other]:.10g} in {other}, {cause}."
    )
    return _if_over(part, period, text, excess)


def _steps_between(spec: SeriesSpec, start: pd.Period, end: pd.Period) -> float:
    return float((end - start).n / {"annual": 4, "half_yearly": 6}.get(spec.frequency, 1))


def _if_over(piece: Piece, period: pd.Period, text: str, excess: float) -> SuspectValue | None:
    """Return a suspect value if `excess`, the size of the fault over its limit, is above one."""
    if not excess > 1:
        return None
    refuses = not piece.downloaded and (piece.typed or excess > _PUBLISHERS_ALLOWANCE)
    return SuspectValue(piece.source, period, text, bool(refuses))


def _most_serious(found: Iterator[SuspectValue | None]) -> list[SuspectValue]:
    """Keep one for each source, so that a value that was insisted on hides no later slip."""
    worst: dict[int, SuspectValue] = {}
    for suspect in sorted(filter(None, found), key=lambda suspect: not suspect.refuses):
        worst.setdefault(suspect.source, suspect)
    return list(worst.values())


def _subject(spec: SeriesSpec) -> str:
    return f"{spec.series_id} ({spec.description})"


def _unusual(limits: PlausibilityLimits, period: pd.Period) -> str:
    usual = limits.in_words(limits.moves_in(period).usual)
    causes = "a mistyped digit, a jump in units"
    if limits.spec.has_a_base:
        causes += " or a change of base (a rebased series must come with its whole history)"
    else:
        causes = causes.replace(", ", " or ")
    return f"though it seldom moves by more than {usual} in a period. Look for {causes}"


def _describe_shift(spec: SeriesSpec, piece: Piece, shift: int, period: pd.Period) -> str:
    return (
        f"{piece.place_of(period)}: these are the published values of {_subject(spec)}, "
        f"{typing_errors.describe_shift(spec, shift)}: its {piece.values[period]:.10g} for "
        f"{period} belongs to {period - shift}. Correct the periods."
    )
