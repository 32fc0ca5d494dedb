"""Steps, editions and commands all read stored fits here, so they agree and forecast each once."""

import io
from collections import defaultdict
from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from macro_assets.engine.step import Context
from macro_assets.forecasting.model import Fitted
from macro_assets.forecasting.pool import Fits, FittedPool, Pool, Simulated
from macro_assets.forecasting.update.gaussian_state import GaussianState
from macro_assets.forecasting.variables import ESTIMATES
from macro_assets.inference.linear import Array
from macro_assets.inference.posterior import Posterior
from macro_assets.warehouse import netcdf
from macro_assets.warehouse.cache import read_cached, write_cached
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.records import digest
from macro_assets.warehouse.snapshot import Snapshot
from macro_assets.warehouse.store import verified_path

_KIND, _MOST_KEPT = "fits", 3
_IN_MEMORY: dict[str, FittedPool] = {}


def from_context(context: Context, asset: str) -> Fitted | None:
    """Return an upstream step's fit, or None if it was skipped."""
    record = context.records[asset]
    if (file := record.posterior) is None:
        return None
    posterior = read_posterior(verified_path(context.store.folder, file))
    return Fitted.from_seed(context.model_inputs(asset), posterior, record.seed or 0, file.sha256)


def pool_from_context(context: Context, pool: Pool) -> FittedPool | None:
    """Return the upstream steps' fits, or None if any of them was skipped."""
    fits = {name: fit for name in pool.names if (fit := from_context(context, name))}
    return shared_pool(context.store.folder, pool, fits) if len(fits) == len(pool.names) else None


def from_snapshot(published: Snapshot, model: str) -> Fitted:
    seed = int(published.result(model)["seed"])
    return Fitted.from_seed(published.model_inputs(model), published.draws(model), seed)


@lru_cache(maxsize=2)
def read_posterior(path: Path) -> Posterior:
    """Read a file that has been verified. Its name holds its checksum, so it never changes."""
    return netcdf.read(path)


def shared_pool(folder: Folder, pool: Pool, fits: Fits) -> FittedPool:
    """Return the fitted pool, with whatever this process or the cache has worked out for it."""
    if not (key := _key(pool, fits)):
        return pool.fitted(fits)
    if (known := _IN_MEMORY.get(key)) is None or known.pool is not pool:
        cached = read_cached(folder, _KIND, key)
        known = FittedPool(pool, fits, _decode(cached, pool) if cached else None)
        for old in list(_IN_MEMORY)[:-1]:  # an update needs the vintage's fits and the edition's
            del _IN_MEMORY[old]
        _IN_MEMORY[key] = known
    return known


def keep_forecasts(folder: Folder, fitted: FittedPool) -> None:
    """Cache the lead model's paths and each model's state, for the next edition and what-ifs."""
    key = _key(fitted.pool, fitted.fits)
    if key and read_cached(folder, _KIND, key) is None:
        write_cached(folder, _KIND, key, _encode(fitted), _MOST_KEPT)


def _key(pool: Pool, fits: Fits) -> str | None:
    if not all(fit.checksum for fit in fits.values()):
        return None
    data = {
        name: pd.util.hash_pandas_object(x.data.sort_index(axis=1)).tolist()
        for name, x in fits.items()
    }
    drawn = {name: [x.checksum, x.seed, x.horizon, sorted(x.data)] for name, x in fits.items()}
    return digest([pool.names, pool.weights, data, drawn])


def _encode(fitted: FittedPool) -> bytes:
    groups: dict[str, Mapping[str, Any]] = {f"history/{x}": fitted.history[x] for x in ESTIMATES}
    groups["paths"] = fitted.lead_forecast.paths
    for model, state in zip(fitted.pool.names, fitted.states, strict=True):
        names, quarters = zip(*state.keys, strict=True)
        groups |= {
            f"state/{model}": {
                "names": names,
                "quarters": quarters,
                "mean": state.mean,
                "root": state.root,
            },
            f"policy/{model}": state.policy_response,
        }
    arrays = {f"{group}/{name}": x for group, each in groups.items() for name, x in each.items()}
    np.savez(file := io.BytesIO(), **arrays)
    return file.getvalue()


def _decode(content: bytes, pool: Pool) -> Simulated:
    groups: dict[str, dict[str, Array]] = defaultdict(dict)
    for key, values in np.load(io.BytesIO(content)).items():
        group, _, name = key.rpartition("/")
        groups[group][name] = values
    states = []
    for model in pool.names:
        state, policy = groups[f"state/{model}"], groups[f"policy/{model}"]
        keys = tuple(zip(state["names"].tolist(), state["quarters"].tolist(), strict=True))
        states.append(GaussianState(keys, state["mean"], state["root"], policy))
    return Simulated(groups["paths"], states, {x: groups[f"history/{x}"] for x in ESTIMATES})
