"""Working through the origins on every core, keeping each so that a run can resume."""

import hashlib
import io
import os
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

import pandas as pd

from macro_assets.common.files import remove_partials, write_bytes
from macro_assets.engine.code.version import code_version, libraries
from macro_assets.forecasting.backtest.benchmarks import simple_rule, ten_year_means
from macro_assets.forecasting.backtest.known_data import KnownData, known_at
from macro_assets.forecasting.backtest.origin import no_change
from macro_assets.forecasting.backtest.rescaling import rescaled
from macro_assets.forecasting.backtest.scores import outcomes
from macro_assets.forecasting.backtest.settings import RecordSettings
from macro_assets.warehouse.locks import progress
from macro_assets.warehouse.records import digest

Tables = tuple[pd.DataFrame, pd.DataFrame]
"""The forecasts, and how the fits went."""
Group = partial[Tables]
"""It is `forecast_at_origin`, given some models and any pool of them."""
_ABANDONED_AFTER_SECONDS = 3600
_ORIGINS_BETWEEN_REPORTS = 8


@dataclass(frozen=True)
class Backtest:
    sources: Mapping[str, pd.Series]
    history: pd.DataFrame
    groups: Sequence[Group]
    """Each is fitted and kept apart from the rest, so that adding a variant refits no other."""
    seed: int
    settings: RecordSettings
    cache: Path
    futures: Mapping[pd.Period, pd.Series] = field(default_factory=dict)

    def at(self, origin: pd.Period) -> tuple[pd.DataFrame, pd.DataFrame, dict[str, pd.Series]]:
        """Return the forecasts, how the fits went, and the outcomes that were known by then."""
        known = known_at(origin, self.sources, self.history)
        known = replace(known, futures=self.futures.get(origin))
        forecasts, fits = zip(*(self._kept(each, known) for each in self.groups), strict=True)
        data = "as_known" if known.as_known else "cut"
        history = outcomes(known.series)
        rule = simple_rule(origin, history, known.series["log_gdp"])
        made = (*forecasts, no_change(known), rule, ten_year_means(history))
        return (
            pd.concat([each for each in made if len(each)]).assign(origin=origin),
            pd.concat(fits).assign(origin=origin, data=data),
            history,
        )

    def _kept(self, group: Group, known: KnownData) -> Tables:
        effort = self.seed, self.settings.draws, self.settings.max_draws
        recipe = [code_version(group), effort, libraries()]
        stem = f"{known.origin}.{group.args[0][0].name}"
        name = f"{stem}.{digest([recipe, _checksum(known)])[:24]}"
        paths = [self.cache / f"{name}.{part}" for part in ("forecasts", "fits")]
        with suppress(OSError, ValueError):  # absent or damaged
            return _read(paths[0]), _read(paths[1])
        tables = group(known, *effort)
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
    futures = {} if known.futures is None else {"futures": known.futures}
    for name, values in sorted({**known.sources, **futures}.items()):
        checksum.update(name.encode() + values.index.asi8.tobytes() + values.to_numpy().tobytes())
    return checksum.hexdigest()


def run_origins(backtest: Backtest, origins: pd.PeriodIndex) -> Tables:
    """Work in threads, since the sampler releases the GIL and they leave nothing after a kill."""
    remove_partials(backtest.cache, older_than=_ABANDONED_AFTER_SECONDS)
    for group in backtest.groups:
        code_version(group)  # once, before the threads all ask for it
    threads, done = ThreadPoolExecutor(os.cpu_count()), []
    try:
        for origin, tables in zip(origins, threads.map(backtest.at, origins), strict=True):
            done.append(tables)
            report = progress.debug if len(done) % _ORIGINS_BETWEEN_REPORTS else progress.info
            report("record: %d of %d origins, to %s", len(done), len(origins), origin)
    finally:
        threads.shutdown(cancel_futures=True)
    forecasts, fits, histories = zip(*done, strict=True)
    rows = pd.concat(forecasts, ignore_index=True)
    if len(trial := rescaled(rows, dict(zip(origins, histories, strict=True)))):
        rows = pd.concat([rows, trial], ignore_index=True)
    return rows, pd.concat(fits, ignore_index=True)
