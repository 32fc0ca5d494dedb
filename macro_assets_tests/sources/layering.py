"""The simulated economy as one source, with files of a test's own laid over it."""

from functools import cache

import pandas as pd

from macro_assets.sources.catalog import BY_NAME
from macro_assets.sources.demo.files import publisher_files
from macro_assets.sources.demo.series import simulate
from macro_assets.sources.files import SourceFile
from macro_assets.sources.source_contents import Source, read_sources
from macro_assets.sources.vintages import choose_vintage

SERIES = {name: values.round(4) for name, values in simulate(1).series.items()}


@cache
def published_files():
    return tuple(publisher_files(SERIES, "simulated"))


def file_of(content, name="mine.csv", origin=""):
    return SourceFile(name, content.encode() if isinstance(content, str) else content, origin)


def typed(name, values, file="mine.csv"):
    """A tidy file of one series, whose first value is in row 2."""
    series_id = BY_NAME[name].series_id
    rows = [f'"{series_id}",{period},{value:.10g}' for period, value in dict(values).items()]
    return file_of("\n".join(["series_id,period,value", *rows, ""]), file)


def laid_over(*files, base=None, insisted=False):
    later = [Source(file.name, (file,), True, insisted=insisted) for file in files]
    return read_sources([Source("folder", base or published_files()), *later])


def vintage_with(*files, **options):
    return choose_vintage(laid_over(*files, **options))


def differences(vintage, name):
    """The periods in which a series is not as simulated."""
    ours, theirs = vintage.series[name].values.align(SERIES[name])
    return [str(period) for period in ours.index[ours != theirs]]


def at(name, period):
    return SERIES[name][pd.Period(period)]
