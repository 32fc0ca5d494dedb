"""Posteriors as NetCDF, in the layout that ArviZ 0.23 and ArviZ 1 both open."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from macro_assets.inference.posterior import Posterior

_DRAWS = ("chain", "draw")


def encode(posterior: Posterior, attributes: Mapping[str, str | int]) -> bytes:
    """Encode a posterior. Paths are single precision, which is far inside Monte Carlo error."""
    import xarray as xr

    chains, draws = posterior.shape
    coords = {"chain": np.arange(chains), "draw": np.arange(draws)}
    variables = {name: (_DRAWS, values) for name, values in posterior.parameters.items()}
    paths = {
        name: ((*_DRAWS, "period"), values.astype(np.float32))
        for name, values in posterior.paths.items()
    }
    periods = np.array(posterior.periods.astype(str), dtype=object)
    groups = {
        "posterior": xr.Dataset(
            {**variables, **paths}, coords | {"period": periods}, dict(attributes)
        ),
        "sample_stats": xr.Dataset(
            {name: (_DRAWS, values) for name, values in posterior.stats.items()}, coords
        ),
        "constant_data": xr.Dataset(
            {name: float(value) for name, value in posterior.fixed.items()}
        ),
    }
    tree = xr.DataTree.from_dict({name: group for name, group in groups.items() if group.data_vars})
    return bytes(tree.to_netcdf(engine="h5netcdf"))


def read(path: Path) -> Posterior:
    import h5py  # alone it reads in a tenth of the time that xarray takes to import

    with h5py.File(path, "r", locking=False) as file:

        def variables(group: str) -> dict[str, np.ndarray]:
            found = file.get(group, {}).items()
            return {name: each[()] for name, each in found if name not in (*_DRAWS, "period")}

        draws = {name: values.astype(np.float64) for name, values in variables("posterior").items()}
        return Posterior(
            parameters={name: values for name, values in draws.items() if values.ndim == 2},
            paths={name: values for name, values in draws.items() if values.ndim == 3},
            periods=pd.PeriodIndex(file["posterior/period"].asstr()[()], freq="Q"),
            fixed={name: float(value) for name, value in variables("constant_data").items()},
            stats=variables("sample_stats"),
        )
