"""What reading a file gives."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import pandas as pd

from macro_assets.common.errors import InputError


@dataclass(frozen=True)
class FileSeries:
    series_id: str
    values: pd.Series
    """Sorted floats with none missing, by quarter (annual too), month (half-yearly too) or day."""
    frequency: str
    """One of the catalogue's frequencies, or "daily" for anything finer or irregular."""
    file: str
    """The file's name, or `outer.zip/member.xlsx`."""
    unit: str
    """As the file states it; empty if it does not."""
    places: Mapping[pd.Period, str] = field(default_factory=dict, compare=False)
    """Where each value stands, such as `fix.csv, row 2`."""
    typed: bool = False
    """Not in a publisher's layout, so it may have been typed or pasted together."""


FORECAST_COLUMNS = ("source", "forecast_date", "variable", "period", "value", "note")
CURVE_COLUMNS = ("curve", "curve_date", "period", "value")
OutsideKind = Literal["forecasts", "history", "curves", "decisions"]


@dataclass(frozen=True)
class OutsideTable:
    """Other people's forecasts, the history as they knew it, market curves or decisions."""

    kind: OutsideKind
    rows: pd.DataFrame
    file: str


@dataclass(frozen=True)
class FileContents:
    series: tuple[FileSeries, ...]
    notices: tuple[str, ...]
    outside: tuple[OutsideTable, ...] = ()


class NoTimeSeries(InputError):
    """A sound file of some other kind: skipped in a folder, an error when named alone."""


class OutsideFault(NoTimeSeries):
    """A faulty table of forecasts or curves. They are optional, so it stops no folder."""
