"""An edition's fits are the vintage's published ones, or else refits of them on newer data."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from macro_assets.common.errors import InputError, StorageError
from macro_assets.common.periods import by_period
from macro_assets.editions.archive import Edition, surviving_copy
from macro_assets.editions.assets import refit_asset
from macro_assets.editions.data import EditionData
from macro_assets.engine.code.version import code_version
from macro_assets.engine.step import Context, input_rows
from macro_assets.forecasting.model import Fitted, ForecastingModel
from macro_assets.forecasting.pool import FittedPool, Pool
from macro_assets.inference.seeds import derive_seed
from macro_assets.inference.settings import SamplingSettings
from macro_assets.inference.summaries import parameter_rows
from macro_assets.topics import POOL
from macro_assets.topics.fitted import from_context, read_posterior, shared_pool
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.locks import progress
from macro_assets.warehouse.manifest import Manifest, published_vintages, read_manifest
from macro_assets.warehouse.records import Record, Result, digest
from macro_assets.warehouse.store import Store, verified_path


def lacking_fit(manifest: Manifest) -> str | None:
    """Name a pooled model that has no published fit in this vintage."""
    records = manifest.records
    return next((x for x in POOL if x not in records or records[x].posterior is None), None)


def fits_version(records: Mapping[str, Record]) -> str:
    return digest([records[name].data_version for name in POOL])[:12]


def newest_with_fits(folder: Folder) -> Manifest | None:
    """Return the newest vintage, passing over any in which the pool is waiting for a series."""
    for vintage in reversed(published_vintages(folder)):
        manifest = read_manifest(folder, vintage)
        if manifest and not any(
            x.waits_for for name, x in manifest.records.items() if name in POOL
        ):
            return manifest
    return None


def updatable(folder: Folder, vintage: str | None) -> Manifest:
    """Return the vintage that is named, or else the newest, if it has published fits."""
    manifest = read_manifest(folder, vintage) if vintage else newest_with_fits(folder)
    if manifest is None:
        what = f"vintage {vintage}" if vintage else "vintage"
        raise InputError(f"{folder.root} has no published {what} to update. Run `macro run` first.")
    if name := lacking_fit(manifest):
        command = folder.command(f"run --source kept --vintage {manifest.vintage} --only pooled")
        raise InputError(
            f"Vintage {manifest.vintage} has no {name} model to update. Run `{command}` first."
        )
    return manifest


def published_fits(folder: Folder, manifest: Manifest) -> dict[str, Fitted]:
    context = Context(Store(folder, manifest.vintage), manifest.records, {})
    return {name: fit for name in POOL if (fit := from_context(context, name))}


def runnable(folder: Folder, vintage: str, fitted: FittedPool) -> FittedPool:
    """Refuse fits that this code cannot run forward, such as those of an extended model."""
    try:
        _ = fitted.states
    except LookupError as cause:
        refit = folder.command(f"run --source kept --vintage {vintage} --only pooled")
        raise StorageError(
            f"Vintage {vintage} was fitted with a model that this code lacks ({cause}). Use the "
            f"code that made it, or refit it with `{refit}`."
        ) from cause
    return fitted


@dataclass(frozen=True)
class Refit:
    inputs: pd.DataFrame
    result: Result | Record
    """It is empty if the published fit serves, and a Record if a stored refit does."""
    fit: Fitted | None
    """There is none if the refit failed its gate."""
    seed: int | None = None


def refit(
    folder: Folder,
    manifest: Manifest,
    model: ForecastingModel,
    published: Fitted,
    data: EditionData,
    sampling: SamplingSettings,
    tried: Mapping[str, Any] | None = None,
) -> Refit:
    """Fit a model through the last quarter whose CPI and jobs are out, unless that has been done.

    The model's settings are those of its published fit, so an update changes no model. Only a trial
    gives a section of its own.
    """
    section = tried or manifest.records[model.name].recipe.settings[model.name]
    settings, quarter = (
        type(model.default_settings).model_validate(section),
        data.last_whole_quarter,
    )
    inputs = model.inputs(data.transformed(quarter, model.series), settings.start, quarter)
    inputs = inputs.rename_axis("period")
    if not tried and inputs.sort_index(axis=1).equals(published.data):
        return Refit(inputs, Result(), replace(published, data=inputs))

    store = Store(folder, manifest.vintage)
    seed = derive_seed(sampling.seed, model.name, pd.Period(manifest.vintage))
    recipe = digest([inputs.to_csv(), section, sampling.model_dump(), code_version(model.fit)])[:32]
    asset = refit_asset(model.name)
    for earlier in (store.record(asset), manifest.records.get(asset)):
        is_same = earlier and earlier.details.get("recipe") == recipe and store.is_intact(earlier)
        if earlier and is_same and earlier.posterior:
            posterior = read_posterior(verified_path(folder, earlier.posterior))
            fit = Fitted.from_seed(inputs, posterior, seed, earlier.posterior.sha256)
            return Refit(inputs, earlier, fit, seed)

    progress.debug("Refitting %s to %s", model.name, quarter)
    found = model.fit(inputs, settings, sampling, seed)
    tables = {"_parameters": parameter_rows(model.name, found.posterior, found.diagnostics)}
    result = Result(tables, found.checks, posterior=found.posterior, details={"recipe": recipe})
    if any(check.blocking and not check.passed for check in found.checks):
        return Refit(inputs, result, None, seed)
    # A what-if will read the paths back in single precision, and must give the same numbers.
    paths = {name: x.astype(np.float32).astype(float) for name, x in found.posterior.paths.items()}
    return Refit(
        inputs, result, Fitted.from_seed(inputs, replace(found.posterior, paths=paths), seed), seed
    )


def fit_rows(fits: Mapping[str, Fitted]) -> pd.DataFrame:
    return pd.concat([input_rows(name, x.data).assign(seed=x.seed) for name, x in fits.items()])


def stored_fits(folder: Folder, edition: Edition, pool: Pool) -> FittedPool | None:
    """Return an edition's fits, or None if they are no longer kept or are of other models."""
    paths = {name: surviving_copy(folder, edition, x) for name, x in edition.posteriors.items()}
    if paths.keys() != set(pool.names) or not all(paths.values()):
        return None
    fits, by_model = {}, by_period(edition.table(folder, "_fits")).groupby("model")
    for name in pool.names:
        rows, checksum = by_model.get_group(name), edition.posteriors[name].sha256
        data = rows.pivot(columns="name", values="value")[list(rows["name"].unique())]
        posterior, seed = read_posterior(paths[name]), int(rows["seed"].iloc[0])
        fits[name] = Fitted(data.rename_axis(columns=None), posterior, seed, checksum=checksum)
    with suppress(StorageError):
        return runnable(folder, edition.vintage, shared_pool(folder, pool, fits))
    return None
