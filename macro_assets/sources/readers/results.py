"""What reading a file gives."""

from dataclasses import dataclass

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


@dataclass(frozen=True)
class Reading:
    series: tuple[FileSeries, ...]
    notices: tuple[str, ...]


class NoTimeSeries(InputError):
    """A sound file of some other kind: skipped in a folder, an error when named alone."""
