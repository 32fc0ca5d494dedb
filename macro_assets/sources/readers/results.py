"""These are the results of reading a file."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import pandas as pd

from macro_assets.common.errors import InputError


@dataclass(frozen=True)
class FileSeries:
    series_id: str
    values: pd.Series
    """The floats are sorted and complete, by quarter (or year), month (or half-year) or day."""
    frequency: str
    """This is one of the catalogue's frequencies, or "daily" for anything finer or irregular."""
    file: str
    """This is the file's name, or `outer.zip/member.xlsx`."""
    unit: str
    """The unit is as the file states it, and empty if it does not."""
    places: Mapping[pd.Period, str] = field(default_factory=dict, compare=False)
    """This says where each value stands, such as `fix.csv, row 2`."""
    typed: bool = False
    """The series is not in a publisher's layout, so it may have been typed or pasted together."""


FORECAST_COLUMNS = ("source", "forecast_date", "variable", "period", "value", "note")
CURVE_COLUMNS = ("curve", "curve_date", "period", "value")
ARCHIVE_NOTE = "rounded, as in the Statement"
"""This note marks the forecasts that come from the RBA's archive of recent rounds."""
OutsideKind = Literal["forecasts", "history", "curves", "decisions", "first_prints", "cpi_weights"]


@dataclass(frozen=True)
class OutsideTable:
    """This holds others' forecasts, the history as it stood, market curves or decisions."""

    kind: OutsideKind
    rows: pd.DataFrame
    file: str
    typed: bool = False
    """The table is not in a publisher's layout."""


@dataclass(frozen=True)
class FileContents:
    series: tuple[FileSeries, ...]
    notices: tuple[str, ...]
    outside: tuple[OutsideTable, ...] = ()
    classes: tuple[FileSeries, ...] = ()
    """`read_our_series` puts the CPI's classes here, since they are not in the catalogue."""


class NoTimeSeries(InputError):
    """A sound file of some other kind is skipped in a folder, and an error when named alone."""


class OutsideFault(NoTimeSeries):
    """A table of forecasts or curves is faulty. They are optional, so it stops no folder."""
