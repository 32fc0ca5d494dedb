"""A publisher's name for a file never chooses a series, but does mark the file as one of ours."""

import re
from collections.abc import Iterator
from pathlib import PurePosixPath

from macro_assets.sources.catalog import RBA_CPI, RELEASES


def _table_names() -> Iterator[str]:
    for release in (*RELEASES, RBA_CPI):
        if release.publisher == "ABS":
            yield release.number[:4] + r"[._ ]?[0-9]"
        elif release.publisher == "RBA":
            letter, number = release.number[0], release.number[1:].partition(".")[0]
            yield rf"{letter}0?{number}(\.1)?(hist|-data|-monthly)"
    yield from ("cmo-historical", "gscpi", "pie_rbaq", "time-series-spreadsheets")


_TABLE_NAME = re.compile(rf"(?<![0-9a-z])({'|'.join(_table_names())})", re.IGNORECASE)


def is_named_like_a_table(name: str) -> bool:
    return bool(_TABLE_NAME.search(PurePosixPath(name).name))
