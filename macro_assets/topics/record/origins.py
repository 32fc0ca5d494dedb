"""Working through the origins on every core, keeping each so that a run can resume."""

import hashlib
import io
import os
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
from pydantic_core import to_jsonable_python

from macro_assets.common.files import remove_partials, write_bytes
from macro_assets.engine.code.version import code_version, libraries
from macro_assets.models.record.entrants import Entrant, enter, no_change
from macro_assets.models.record.known_data import KnownData, known_at
from macro_assets.models.record.settings import RecordSettings
from macro_assets.warehouse.locks import progress
from macro_assets.warehouse.records import digest

Tables = tuple[pd.DataFrame, pd.DataFrame]
"""Forecasts, and how the fits went."""
_ABANDONED_AFTER_SECONDS = 3600
_ORIGINS_BETWEEN_REPORTS = 8


@dataclass(frozen=True)
class Backtest:
    sources: Mapping[str, pd.Series]
    history: pd.DataFrame
    teams: Sequence[tuple[Entrant, ...]]
    """Each is fitted and kept apart from the rest, so that adding a variant refits no other."""
    seed: int
    settings: RecordSettings
    cache: Path

    def at(self, origin: pd.Period) -> Tables:
        known = known_at(origin, self.sources, self.history)
        forecasts, fits = zip(*(self._entry(team, known) for team in self.teams), strict=True)
        data = "as_known" if known.as_known else "cut"
        return (
            pd.concat([*(x for x in forecasts if len(x)), no_change(known)]).assign(origin=origin),
            pd.concat(fits).assign(origin=origin, data=data),
        )

    def _entry(self, team: tuple[Entrant, ...], known: KnownData) -> Tables:
        effort = self.seed, self.settings.draws, self.settings.max_draws
        recipe = [to_jsonable_python(team), effort, code_version(enter), libraries()]
        stem = f"{known.origin}.{team[0].name}"
        name = f"{stem}.{digest([recipe, _checksum(known)])[:24]}"
        paths = [self.cache / f"{name}.{part}" for part in ("forecasts", "fits")]
        with suppress(OSError, ValueError):  # absent or damaged
            return _read(paths[0]), _read(paths[1])
        tables = enter(team, known, *effort)
        for outdated in self.cache.glob(f"{stem}.*"):
            outdated.unlink(missing_ok=True)
        for path, rows in zip(paths, tables, strict=True):
            content = rows.to_parquet(index=False)
            write_bytes(path, content + hashlib.sha256(content).digest())
        return tables


def _read(path: Path) -> pd.DataFrame:
    stored = path.read_bytes()
    if hashlib.sha256(stored[:-32]).digest() != stored[-32:]:
        raise ValueError(f"{path} is damaged")
    return pd.read_parquet(io.BytesIO(stored[:-32]))


def _checksum(known: KnownData) -> str:
    checksum = hashlib.sha256()
    for name, values in sorted(known.sources.items()):
        checksum.update(name.encode() + values.index.asi8.tobytes() + values.to_numpy().tobytes())
    return checksum.hexdigest()


def run_origins(contest: Backtest, origins: pd.PeriodIndex) -> Tables:
    """Threads suffice, since the sampler releases the GIL, and they leave nothing after a kill."""
    remove_partials(contest.cache, older_than=_ABANDONED_AFTER_SECONDS)
    code_version(enter)  # once, before the threads all ask for it
    pool, done = ThreadPoolExecutor(os.cpu_count()), []
    try:
        for origin, tables in zip(origins, pool.map(contest.at, origins), strict=True):
            done.append(tables)
            report = progress.debug if len(done) % _ORIGINS_BETWEEN_REPORTS else progress.info
            report("record: %d of %d origins, to %s", len(done), len(origins), origin)
    finally:
        pool.shutdown(cancel_futures=True)
    forecasts, fits = zip(*done, strict=True)
    return pd.concat(forecasts, ignore_index=True), pd.concat(fits, ignore_index=True)
