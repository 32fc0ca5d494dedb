"""Bytes in, time series out: publishers' workbooks, CSV files and zips, and users' tidy tables."""

from macro_assets.sources.readers.reading import read_file
from macro_assets.sources.readers.results import FileSeries, NoTimeSeries, Reading

__all__ = ["FileSeries", "NoTimeSeries", "Reading", "read_file"]
