"""Refuse sources whose series pass one by one, but give a transform that cannot be right."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from macro_assets.common.errors import InputError
from macro_assets.sources.checks.findings import HOW_TO_INSIST
from macro_assets.sources.merge import Piece
from macro_assets.sources.source_contents import Source
from macro_assets.sources.vintages import Vintage
from macro_assets.transforms.ranges import outside_range, range_check
from macro_assets.transforms.registry import TRANSFORMS, apply

_LONGEST_LAG = 5
"""A year-ended growth rate, lagged by one quarter, reaches this many quarters back."""


def require_plausible_transforms(vintage: Vintage, sources: Sequence[Source]) -> None:
    known = {name: series.values for name, series in vintage.series.items()}
    source_series = {name: [name] for name in known}
    for transform in TRANSFORMS:
        name, unit = transform.name, transform.unit
        source_series[name] = list(
            dict.fromkeys(x for each in transform.inputs for x in source_series[each])
        )
        with np.errstate(all="ignore"):
            known[name] = apply(transform, known, vintage.quarter)
        outside = outside_range(name, unit, known[name])
        if outside.empty:
            continue
        period = outside.index[0]
        parts = [
            part for each in source_series[name] for part in _parts_near(vintage, each, period)
        ]
        if sources[max((part.source for part in parts), default=-1)].insisted:
            continue
        fault = range_check(name, unit, known[name]).detail
        places = "; ".join(_describe(part, period) for part in parts)
        raise InputError(f"{fault}. It is made from {places}.\n{HOW_TO_INSIST}")


def _parts_near(vintage: Vintage, name: str, period: pd.Period) -> Iterator[Piece]:
    for part in vintage.series[name].parts:
        quarters = part.values.index.asfreq("Q")
        if ((quarters <= period) & (quarters >= period - _LONGEST_LAG)).any():
            yield part


def _describe(part: Piece, period: pd.Period) -> str:
    nearest = part.values.index[part.values.index.asfreq("Q") <= period][-1]
    return f"{part.series_id}, {part.values[nearest]:.8g} in {nearest} ({part.place_of(nearest)})"
