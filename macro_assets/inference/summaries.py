"""Posterior draws as the rows of the `estimates`, `parameters` and `fixed_parameters` tables."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from macro_assets.inference.linear import Array
from macro_assets.inference.posterior import Posterior
from macro_assets.inference.priors import Parameter

INTERVAL = 0.9


def summarise(samples: Array, interval: float = INTERVAL) -> dict[str, Array]:
    """Return the mean, sd, median and shortest interval of each column of [sample, column]."""
    ranked = np.sort(np.ascontiguousarray(samples.T, dtype=np.float64))
    size = ranked.shape[1]
    inside = int(interval * size)
    start = np.argmin(ranked[:, inside:] - ranked[:, : size - inside], axis=1)
    columns = np.arange(len(ranked))
    return {
        "mean": ranked.mean(axis=1),
        "sd": ranked.std(axis=1, ddof=1),
        "median": (ranked[:, (size - 1) // 2] + ranked[:, size // 2]) / 2,
        "hdi_low": ranked[columns, start],
        "hdi_high": ranked[columns, start + inside],
    }


def path_rows(model: str, variable: str, samples: Array, periods: pd.PeriodIndex) -> pd.DataFrame:
    """Return `estimates` rows for samples shaped [sample, quarter]."""
    rows = pd.DataFrame(
        {"model": model, "variable": variable, "period": periods.astype(str), **summarise(samples)}
    )
    rows["p_below_zero"] = np.mean(samples < 0, axis=0)
    return rows.dropna(subset="mean").reset_index(drop=True)


def point_rows(model: str, variable: str, path: pd.Series) -> pd.DataFrame:
    """Return `estimates` rows for a path that has no interval."""
    labels = {"model": model, "variable": variable, "period": path.index.astype(str)}
    return pd.DataFrame(labels | {"mean": path.to_numpy(), "median": path.to_numpy()})


def estimate_rows(model: str, posterior: Posterior) -> pd.DataFrame:
    paths = posterior.pooled_paths().items()
    rows = [path_rows(model, name, samples, posterior.periods) for name, samples in paths]
    return pd.concat(rows, ignore_index=True)


def parameter_rows(
    model: str, posterior: Posterior, diagnostics: pd.DataFrame | None = None
) -> pd.DataFrame:
    """Return one row for each sampled parameter."""
    names = list(posterior.parameters)
    samples = np.array([posterior.parameters[name].ravel() for name in names])
    summary = summarise(samples.reshape(len(names), int(np.prod(posterior.shape))).T)
    rows = pd.DataFrame({"model": model, "parameter": names, **summary})
    return rows if diagnostics is None else rows.join(diagnostics, on="parameter")


def fixed_rows(
    model: str, posterior: Posterior, declared: Iterable[Parameter] = ()
) -> pd.DataFrame:
    meanings = {each.name: each.meaning for each in declared}
    rows = [(model, name, value, meanings.get(name)) for name, value in posterior.fixed.items()]
    return pd.DataFrame(rows, columns=["model", "parameter", "value", "meaning"])
