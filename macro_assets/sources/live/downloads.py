"""A downloaded table is opened at once, to learn which series it holds and where they end."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import pandas as pd

from macro_assets.common.errors import InputError
from macro_assets.sources.catalog import CATALOG, RBA_CPI, Release, SeriesSpec
from macro_assets.sources.files import SourceFile
from macro_assets.sources.live.client import BadReplyError, Client
from macro_assets.sources.live.publishers import Failure, Publisher
from macro_assets.sources.readers import NoTimeSeries
from macro_assets.sources.source_contents import read_our_series


@dataclass(frozen=True)
class Download:
    file: SourceFile
    ends: dict[str, pd.Period]
    """Each of the release's series in the file ends in this period, by series ID."""


def series_of(release: Release) -> list[SeriesSpec]:
    return [spec for spec in CATALOG if spec.table.release == release]


def download(
    client: Client,
    source: Publisher,
    url: str,
    release: Release,
    may_be_other: bool = False,
    name: str = "",
    only: str = "",
) -> Download:
    """Download a table, which must hold one of the release's series unless it `may_be_other`.

    `name` is for an address that ends in no file name, and `only` for one of a single series.
    """
    if release == RBA_CPI:
        frequencies = {spec.stand_in: spec.frequency for spec in CATALOG if spec.stand_in}
    else:
        frequencies = {
            spec.series_id: spec.frequency
            for spec in series_of(release)
            if only in ("", spec.series_id)
        }

    def opened(file: SourceFile) -> Download:
        file = replace(file, name=name or file.name)
        try:
            series = read_our_series(file).series
        except NoTimeSeries:
            series = ()
        except InputError as error:
            raise unreadable(error) from error
        ends = {
            found.series_id: found.values.index[-1]
            for found in series
            if found.frequency == frequencies.get(found.series_id) and len(found.values)
        }
        if not ends and not may_be_other:
            raise BadReplyError(f"holds none of {', '.join(frequencies)}", Failure.MOVED)
        return Download(file, ends)

    return client.get(source, url, opened)


def unreadable(error: InputError) -> BadReplyError:
    # The reader's remedy, after the first sentence, is for a file on the user's disk.
    cause = str(error).partition(". ")[0].rstrip(".")
    return BadReplyError(f"could not be read ({cause})")


def last_periods(tables: Iterable[Download]) -> dict[str, pd.Period]:
    ends: dict[str, pd.Period] = {}
    for table in tables:
        for series_id, last in table.ends.items():
            ends[series_id] = max(last, ends.get(series_id, last))
    return ends
