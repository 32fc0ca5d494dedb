"""Measure how far a series usually moves between periods, and so what is plausible for it."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from macro_assets.sources.catalog import SeriesSpec
from macro_assets.sources.merge import last_decimal

FAR = 5.0
"""The limit is this many usual moves. No vintage from 2022 revised a move by more than 2.3."""
_USUAL_QUANTILE = 0.9
_LEAST_USUAL_LEVEL, _LEAST_USUAL_RATE = 0.25, 0.1
_FEWEST_MOVES = 8
_TARGETING_BEGAN = 1993
_PANDEMIC_YEARS = (2020, 2021)
_PANDEMIC_ALLOWANCE = 4.0
"""The largest fall of 2020Q2, in consumption, was three times what is otherwise allowed."""
_BEYOND_THE_RECORD, _UNSEEN_ROOM = 1.25, 1.5


@dataclass(frozen=True)
class Moves:
    """Moves are in per cent for a level, and in its own unit for a rate."""

    drift: float
    usual: float
    """Nine moves in ten are this close to the drift."""
    largest: float


@dataclass(frozen=True)
class PlausibilityLimits:
    spec: SeriesSpec
    early: Moves
    recent: Moves
    last_decimal: float
    """This is 0.1 for a series that is published to one decimal."""

    def moves_in(self, period: pd.Period) -> Moves:
        return self.early if period.year < _TARGETING_BEGAN else self.recent

    def revision_limit(self, period: pd.Period) -> float:
        return FAR * self.moves_in(period).usual

    def move_limit(self, period: pd.Period) -> float:
        moves = self.moves_in(period)
        limit = max(FAR * moves.usual, _BEYOND_THE_RECORD * moves.largest)
        return limit * (_PANDEMIC_ALLOWANCE if period.year in _PANDEMIC_YEARS else 1)

    def in_words(self, size: float) -> str:
        if self.spec.is_level:
            return f"{100 * np.expm1(abs(size) / 100):.2g}%"
        return f"{abs(size):.2g}"


def scaled(spec: SeriesSpec, values: pd.Series) -> pd.Series:
    """Return a level as 100 × its log (NaN unless positive), so that its moves are in per cent."""
    if not spec.is_level:
        return values
    numbers = values.to_numpy(float)
    return pd.Series(100 * np.log(np.where(numbers > 0, numbers, np.nan)), values.index)


def measure(spec: SeriesSpec, values: pd.Series) -> PlausibilityLimits | None:
    """Return the limits that a series' history implies, or None if it is too short to say."""
    steps = scaled(spec, values).diff().dropna()
    steps = steps[~steps.index.year.isin(_PANDEMIC_YEARS)]
    if len(steps) < _FEWEST_MOVES:
        return None
    recent = steps[steps.index.year >= _TARGETING_BEGAN]
    early = steps[steps.index.year < _TARGETING_BEGAN]
    now = _moves(spec, recent if len(recent) >= 5 * _FEWEST_MOVES else steps)
    then = _moves(spec, early) if len(early) >= _FEWEST_MOVES else now
    then = replace(then, usual=max(then.usual, now.usual))
    return PlausibilityLimits(spec, then, now, last_decimal(values))


def _moves(spec: SeriesSpec, steps: pd.Series) -> Moves:
    drift = float(steps.median())
    surprises = (steps - drift).abs()
    least = _LEAST_USUAL_LEVEL if spec.is_level else _LEAST_USUAL_RATE
    # A short record has yet to see its largest move.
    largest = surprises.max() * (_UNSEEN_ROOM if len(steps) < 5 * _FEWEST_MOVES else 1)
    return Moves(drift, max(surprises.quantile(_USUAL_QUANTILE), least), float(largest))
