"""Read time series from publishers' workbooks, CSV files and zips, and users' tidy tables."""

from macro_assets.sources.readers.reading import read_file
from macro_assets.sources.readers.results import FileContents, FileSeries, NoTimeSeries

__all__ = ["FileContents", "FileSeries", "NoTimeSeries", "read_file"]
