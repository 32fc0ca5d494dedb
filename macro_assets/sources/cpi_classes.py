"""The CPI's expenditure classes and their weights. Both are optional, and belong to no vintage."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import pandas as pd

from macro_assets.sources.cpi_class_ids import CLASSES
from macro_assets.sources.source_contents import SourceContents


@dataclass(frozen=True, eq=False)
class PriceClasses:
    indexes: pd.DataFrame
    """Each has the columns name, period (a month, as text) and value."""
    weights: pd.DataFrame
    """A weight is the per cent of the basket in the month of its period."""

    def or_newer(self, other: Self) -> "PriceClasses":
        """Take whichever indexes, and whichever weights, are dated later. Ours win a tie."""
        pairs = (other.indexes, self.indexes), (other.weights, self.weights)
        return PriceClasses(*map(_newest, pairs))


def _newest(frames: Sequence[pd.DataFrame]) -> pd.DataFrame:
    held = sorted((each for each in frames if len(each)), key=lambda each: each["period"].max())
    return held[-1] if held else pd.DataFrame(columns=["name", "period", "value"])


def classes_in(contents: SourceContents) -> PriceClasses:
    """Where files overlap, the one that ends latest wins, since each month revises the rest."""
    found = sorted(contents.classes, key=lambda each: each.values.index[-1])
    rows = [
        (CLASSES[each.series_id], str(month), value)
        for each in found
        for month, value in each.values.items()
    ]
    indexes = pd.DataFrame(rows, columns=["name", "period", "value"])
    indexes = indexes.drop_duplicates(["name", "period"], keep="last")
    weights = [each.table.rows for each in contents.outside if each.table.kind == "cpi_weights"]
    return PriceClasses(
        indexes.sort_values(["name", "period"], ignore_index=True), _newest(weights)
    )
