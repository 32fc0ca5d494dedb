"""Merge one series from all the files that hold it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations

import numpy as np
import pandas as pd

from macro_assets.common.errors import InputError
from macro_assets.sources.catalog import SeriesSpec


@dataclass(frozen=True, eq=False)
class Piece:
    """This is a series as one file has it or, after merging, the part that the file supplied."""

    series_id: str
    values: pd.Series
    file: str
    sha256: str
    source: int
    """This is the place of the file's --source on the command line."""
    notes: tuple[str, ...] = ()
    places: Mapping[pd.Period, str] = field(default_factory=dict)
    typed: bool = False
    """The file is not in a publisher's layout."""
    downloaded: bool = False
    """The file came straight from the publisher, so nobody has had the chance to mistype it."""

    def place_of(self, period: pd.Period) -> str:
        return self.places.get(period, self.file)

    def noting(self, values: pd.Series, *notes: str) -> "Piece":
        return replace(self, values=values, notes=(*self.notes, *notes))


def rank(spec: SeriesSpec, pieces: Sequence[Piece]) -> list[Piece]:
    """Sort pieces best first: the later source, then the file that ends later, then the longer."""
    for one, other in combinations(pieces, 2):
        if one.source == other.source and one.values.index[-1] == other.values.index[-1]:
            _require_agreement(spec, one, other)
    return sorted(
        pieces,
        key=lambda each: (
            -each.source,
            -each.values.index[-1].ordinal,
            -len(each.values),
            last_decimal(each.values),
            each.file,
        ),
    )


def last_decimal(values: pd.Series) -> float:
    numbers = values.to_numpy(float)
    for decimals in range(10):
        if np.allclose(numbers, numbers.round(decimals), rtol=1e-12, atol=1e-12):
            break
    return 10.0**-decimals


def _require_agreement(spec: SeriesSpec, one: Piece, other: Piece) -> None:
    difference = (one.values - other.values).abs().dropna()
    tolerance = max(last_decimal(one.values), last_decimal(other.values))
    if difference.max() > tolerance * (1 + 1e-6):
        period = difference.idxmax()
        raise InputError(
            f"{one.file} and {other.file} both hold {one.series_id} ({spec.description}) to "
            f"{one.values.index[-1]}, and disagree: {one.values[period]:.10g} against "
            f"{other.values[period]:.10g} in {period}. Remove one, or give the one that should win "
            "as a later --source."
        )


def cut(values: pd.Series, vintage: pd.Period) -> pd.Series:
    return values[values.index <= vintage.asfreq(values.index.freq, "end")]


def splice(spec: SeriesSpec, ranked: Sequence[Piece], vintage: pd.Period) -> list[Piece]:
    """Return the parts that make up the series at a vintage, oldest first.

    Files are ranked on all that they hold and then cut, so that not even a splicing ratio can
    come from after the vintage.
    """
    parts: list[Piece] = []
    for piece in ranked:
        values = cut(piece.values, vintage)
        if values.empty:
            continue
        if not parts:
            end = piece.values.index[-1]
            notes = [f"cut at {vintage} from data to {end}"] if end > values.index[-1] else []
            parts = [piece.noting(values, *notes)]
            continue
        so_far = join(parts)
        earlier = values[values.index < so_far.index[0]]
        if earlier.empty:
            continue
        shared, how = so_far.index.intersection(values.index), "as it is"
        if spec.is_level and len(shared):
            ratio = _ratio(so_far, piece, shared.min())
            earlier, how = earlier * ratio, f"× {ratio:.6g}, the ratio in {shared.min()}"
        parts.insert(0, piece.noting(earlier, f"splice: extends the series backwards, {how}"))
    return parts


def extend(spec: SeriesSpec, parts: list[Piece], fallback: list[Piece]) -> list[Piece]:
    """Fill from a fallback whatever follows the series' end, or all of a series that is absent."""
    if not parts:
        return [each.noting(each.values, f"stand-in for {spec.series_id}") for each in fallback]
    so_far = join(parts)
    end = so_far.index[-1]
    if not fallback or end not in (other := join(fallback)).index or other.index[-1] == end:
        return parts
    later, how = other[other.index > end], "its values"
    if spec.is_level:
        later, how = later * _ratio(so_far, replace(fallback[-1], values=other), end), "its growth"
    note = f"stand-in: {spec.series_id} ends in {end} and is carried forward with {how}"
    return [*parts, replace(fallback[-1], values=later, notes=(note,))]


def _ratio(target: pd.Series, piece: Piece, period: pd.Period) -> float:
    if not (target[period] > 0 and piece.values[period] > 0):
        raise InputError(
            f"{piece.series_id} cannot be spliced to {piece.file} in {period}, where it is zero or "
            "negative. Correct that value."
        )
    return float(target[period] / piece.values[period])


def join(parts: Sequence[Piece]) -> pd.Series:
    return pd.concat([part.values for part in parts])
