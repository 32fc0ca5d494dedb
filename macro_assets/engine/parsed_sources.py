"""Each kept source file is parsed and screened once, and the outcome is cached by checksum."""

import base64
import json
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache, partial
from typing import Any

import pandas as pd
import pyarrow as pa

from macro_assets.common.errors import InputError
from macro_assets.sources.checks.screening import KNOWN_SOUND
from macro_assets.sources.files import SourceFile
from macro_assets.sources.readers.results import FileContents, FileSeries, OutsideTable
from macro_assets.sources.source_contents import (
    Source,
    SourceContents,
    read_our_series,
    read_sources,
)
from macro_assets.warehouse.cache import read_cached, write_cached
from macro_assets.warehouse.layout import Folder

_KIND, _SOUND, _MOST_KEPT = "parsed", "screened", 500


@lru_cache(maxsize=3)
def parse_sources(folder: Folder, sources: tuple[Source, ...]) -> SourceContents:
    """Read the sources once for the command, the source files' asset and each series."""
    KNOWN_SOUND.update(dict.fromkeys((read_cached(folder, _SOUND, "") or b"").decode().split()))
    return read_sources(sources, partial(_parsed, folder))


def keep_parsed(folder: Folder, sources: Sequence[Source]) -> None:
    """Cache what these files hold. Only call it for kept files, as others may be private."""
    write_cached(folder, _SOUND, "", " ".join(list(KNOWN_SOUND)[-_MOST_KEPT:]).encode(), most=1)
    for file in (file for source in sources for file in source.files):
        if read_cached(folder, _KIND, key := (file.name, file.sha256)) is None:
            try:
                write_cached(folder, _KIND, key, encode(read_our_series(file)), _MOST_KEPT)
            except InputError:
                continue


@lru_cache(maxsize=128)
def _parsed(folder: Folder, file: SourceFile) -> FileContents:
    cached = read_cached(folder, _KIND, (file.name, file.sha256))
    return decode(cached) if cached else read_our_series(file)


def encode(contents: FileContents) -> bytes:
    stored = {
        "series": [_encode_series(each) for each in contents.series],
        "classes": [_encode_series(each) for each in contents.classes],
        "outside": [vars(each) | {"rows": _encode_rows(each.rows)} for each in contents.outside],
        "notices": contents.notices,
    }
    return json.dumps(stored).encode()


def decode(content: bytes) -> FileContents:
    stored = json.loads(content)
    outside = [each | {"rows": _decode_rows(each["rows"])} for each in stored["outside"]]
    return FileContents(
        tuple(map(_decode_series, stored["series"])),
        tuple(stored["notices"]),
        tuple(OutsideTable(**each) for each in outside),
        tuple(map(_decode_series, stored["classes"])),
    )


def _encode_series(series: FileSeries) -> dict[str, Any]:
    index = series.values.index
    return vars(series) | {
        "values": [index.freqstr, index.asi8.tolist(), series.values.tolist()],
        "places": {period.ordinal: place for period, place in series.places.items()},
    }


def _decode_series(stored: dict[str, Any]) -> FileSeries:
    code, ordinals, numbers = stored.pop("values")
    values = pd.Series(numbers, pd.PeriodIndex.from_ordinals(ordinals, freq=code), float)
    places = _Places(code, stored.pop("places"))
    return FileSeries(values=values, places=places, **stored)


def _encode_rows(rows: pd.DataFrame) -> str:
    return base64.b64encode(pa.ipc.serialize_pandas(rows)).decode()


def _decode_rows(text: str) -> pd.DataFrame:
    return pa.ipc.deserialize_pandas(base64.b64decode(text), use_threads=False)


class _Places(Mapping[pd.Period, str]):
    """Few places are ever looked up, and making a Period of each would take most of the time."""

    def __init__(self, code: str, by_ordinal: dict[str, str]) -> None:
        self._code, self._by_ordinal = code, by_ordinal

    def __getitem__(self, period: pd.Period) -> str:
        return self._by_ordinal[str(period.ordinal)]

    def __iter__(self) -> Iterator[pd.Period]:
        return (pd.Period(ordinal=int(each), freq=self._code) for each in self._by_ordinal)

    def __len__(self) -> int:
        return len(self._by_ordinal)
