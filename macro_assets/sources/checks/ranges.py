"""Check that a series is within its plausible range, and in one unit throughout."""

import numpy as np
import pandas as pd

from macro_assets.common.checks import Check
from macro_assets.sources.catalog import SeriesSpec

LEVEL_JUMP = 6.0
"""Units change by ten times or more. The largest real step, oil in January 1974, is about three."""
GROWTH_ACROSS_A_GAP = 1.25
"""This much growth a year is allowed for where observations are far apart."""
FRACTION_RATIO = (70.0, 140.0)
"""This is the step between a rate in per cent and much the same rate as a fraction."""


def describe_unit_jump(spec: SeriesSpec, values: pd.Series) -> str | None:
    values = values.dropna()
    if len(values) < 2:
        return None
    jumps = _level_jumps(values) if spec.is_level else _rate_jumps(spec, values)
    if not jumps.any():
        return None
    step = int(jumps.argmax())
    before, after = values.iloc[step], values.iloc[step + 1]
    return (
        f"{spec.series_id} ({spec.description}) goes from {before:,.10g} in {values.index[step]} "
        f"to {after:,.10g} in {values.index[step + 1]}, which looks like a jump in units. "
        f"Give every value in the same unit ({spec.unit})."
    )


def _step_ratios(values: pd.Series) -> np.ndarray:
    """Divide the larger of each neighbouring pair by the smaller. A zero or new sign gives NaN."""
    numbers = values.where(values != 0).to_numpy(float)
    ratios = numbers[1:] / numbers[:-1]
    return np.where(ratios > 0, np.maximum(ratios, 1 / ratios), np.nan)


def _level_jumps(values: pd.Series) -> np.ndarray:
    years_apart = np.diff(values.index.asfreq("D").asi8) // 365
    return _step_ratios(values) > LEVEL_JUMP * GROWTH_ACROSS_A_GAP**years_apart


def _rate_jumps(spec: SeriesSpec, values: pd.Series) -> np.ndarray:
    """Mark each hundredfold step from a steady stretch. Rates do pass near zero, so no other."""
    ratios = _step_ratios(values)
    if not spec.unit.startswith("%"):
        return np.zeros(len(ratios), bool)
    steady = np.concatenate([[False], ratios < 2, [False]])
    size = values.abs().to_numpy()
    larger_side_is_steady = np.where(size[:-1] > size[1:], steady[:-2], steady[2:])
    low, high = FRACTION_RATIO
    nearby = values.rolling(8, center=True, min_periods=1)
    crossing_zero = ((nearby.min() < 0) & (nearby.max() > 0)).to_numpy()[1:]
    return (ratios > low) & (ratios < high) & larger_side_is_steady & ~crossing_zero


def range_check(spec: SeriesSpec, values: pd.Series) -> Check:
    low, high = spec.plausible
    outside = values[~values.between(low, high)]
    detail = describe_unit_jump(spec, values) if len(values) > 1 else None
    if detail is None and len(outside):
        detail = (
            f"is {outside.iloc[0]:.10g} in {outside.index[0]}, outside the plausible "
            f"{low:g} to {high:g} ({spec.unit}); check the value and its units"
        )
    return Check("range", detail is None, len(outside), 0, detail or "")
