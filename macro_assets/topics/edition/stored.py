"""Reading a published edition's fits and data back, for a what-if or the next edition."""

from collections.abc import Mapping
from functools import partial

import pandas as pd

from macro_assets.common.periods import by_period
from macro_assets.engine.step import input_rows
from macro_assets.forecasting.model import Fitted
from macro_assets.forecasting.pool import FittedPool, Pool
from macro_assets.topics.edition.data import EditionData
from macro_assets.warehouse import netcdf
from macro_assets.warehouse.editions import Edition
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.store import is_intact


def fit_rows(fits: Mapping[str, Fitted]) -> pd.DataFrame:
    return pd.concat([input_rows(name, x.data).assign(seed=x.seed) for name, x in fits.items()])


def stored_data(folder: Folder, edition: Edition) -> EditionData:
    return EditionData.from_tables(partial(edition.table, folder))


def stored_fits(folder: Folder, edition: Edition, pool: Pool) -> FittedPool | None:
    """Return an edition's fits, or None if they are no longer kept or the pool has other models."""
    files = edition.posteriors
    if files.keys() != set(pool.names) or not all(is_intact(folder, x) for x in files.values()):
        return None
    fits = {}
    for name, rows in by_period(edition.table(folder, "_fits")).groupby("model"):
        data = rows.pivot(columns="name", values="value")[list(rows["name"].unique())]
        posterior = netcdf.read(folder.root / files[str(name)].path)
        fits[str(name)] = Fitted(
            data.rename_axis(columns=None), posterior, int(rows["seed"].iloc[0])
        )
    return pool.fitted(fits)
