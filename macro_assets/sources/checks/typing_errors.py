"""Recognise the marks that common mistakes leave in a value's digits, or in several dates."""

from itertools import pairwise

import numpy as np
import pandas as pd

from macro_assets.sources.catalog import SeriesSpec
from macro_assets.sources.checks.plausibility_limits import PlausibilityLimits, scaled
from macro_assets.sources.merge import last_decimal

_TELLING_DIGITS = 6
"""With fewer digits, as in two values of a rate, a match with other periods may be chance."""
_ENOUGH_TO_CORRELATE = 12
_MUCH_CLOSER = 0.25


def digits_of(value: float) -> str:
    return f"{abs(value):.9e}".partition("e")[0].replace(".", "").rstrip("0")


def has_slipped_decimal(old: float, new: float) -> bool:
    return old * new > 0 and old != new and digits_of(old) == digits_of(new)


def is_a_fraction_of_the_likely(limits: PlausibilityLimits, value: float, likely: float) -> bool:
    """Recognise 0.08 or 0.008 after 0.9: a small move, but with a decimal that it never has."""
    usual = limits.recent.usual
    has_extra_decimal = last_decimal(pd.Series([value])) < limits.last_decimal
    nearest = min(abs(factor * value - likely) for factor in (10, 100))
    return has_extra_decimal and nearest <= usual < abs(value - likely)


def transpositions(value: float) -> list[float]:
    """List the numbers that two neighbouring digits of this one would give if they were swapped."""
    text = f"{value:.10g}" if value % 1 or abs(value) >= 100 else f"{value:.1f}"
    found = []
    for one, other in pairwise(at for at, char in enumerate(text) if char.isdigit()):
        chars = list(text)
        chars[one], chars[other] = chars[other], chars[one]
        found.append(float("".join(chars)))
    return [each for each in found if each != value]


def has_transposed_digits(old: float, new: float) -> bool:
    """Tell whether two neighbouring digits have changed places, as in 3.4 and 4.3."""
    texts = [f"{value:.10g}" for value in (old, new)]
    decimals = max(len(text.partition(".")[2]) for text in texts)
    before, after = (f"{value:.{decimals}f}".replace(".", "") for value in (old, new))
    if len(before) != len(after):
        return False
    moved = [at for at in range(len(before)) if before[at] != after[at]]
    return len(moved) == 2 and moved[1] == moved[0] + 1 and sorted(before) == sorted(after)


def find_shift(spec: SeriesSpec, new: pd.Series, old: pd.Series) -> int | None:
    """Return how many periods late `new` is, if it holds the values of `old` under other dates."""
    if len(new.index.intersection(old.index)) >= _ENOUGH_TO_CORRELATE:
        return _best_fitting_shift(spec, new, old)
    distinct = new[new.diff() != 0]
    digits = sum(max(len(digits_of(value)), 2) for value in distinct)
    if len(distinct) < 2 or digits < _TELLING_DIGITS:
        return None
    for shift in (0, *_shifts(spec)):
        if np.allclose(new, old.reindex(new.index - shift), rtol=1e-9, atol=0):
            return shift or None
    return None


def _shifts(spec: SeriesSpec) -> list[int]:
    sizes = {"monthly": (1, 2, 3, 12), "quarterly": (1, 2, 3, 4), "half_yearly": (6, 12)}
    return [sign * size for size in sizes.get(spec.frequency, (4,)) for sign in (1, -1)]


def _best_fitting_shift(spec: SeriesSpec, new: pd.Series, old: pd.Series) -> int | None:
    """Find the shift at which the moves agree, which neither revisions nor a new base can hide."""
    ours, theirs = (scaled(spec, values).diff() for values in (new, old))

    def gap(shift: int) -> float:
        differences = (ours - theirs.set_axis(theirs.index + shift)).abs().dropna()
        is_enough = len(differences) >= _ENOUGH_TO_CORRELATE - 2
        return float(differences.mean()) if is_enough else np.inf

    as_dated = gap(0)
    if not 1e-6 < as_dated < np.inf:
        return None
    best = min(_shifts(spec), key=gap)
    return best if gap(best) < _MUCH_CLOSER * as_dated else None


def describe_shift(spec: SeriesSpec, shift: int) -> str:
    unit = "month" if spec.frequency in ("monthly", "half_yearly") else "quarter"
    size = f"a {unit}" if abs(shift) == 1 else f"{abs(shift)} {unit}s"
    return f"{size} {'late' if shift > 0 else 'early'}"
