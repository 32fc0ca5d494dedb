"""Henderson and Hodrick-Prescott trends."""

import numpy as np
import pandas as pd

from macro_assets.transforms.basics import during_covid, unbroken


def henderson_weights(terms: int) -> np.ndarray:
    """Return the symmetric weights that pass a cubic unchanged and are the smoothest that do."""
    half = terms // 2
    n, j = half + 2.0, np.arange(-half, half + 1.0)
    weights = ((n - 1) ** 2 - j**2) * (n**2 - j**2) * ((n + 1) ** 2 - j**2)
    weights *= 3 * n**2 - 16 - 11 * j**2
    return weights / weights.sum()


def musgrave_weights(terms: int, available: int) -> np.ndarray:
    """Return end weights for the first `available` terms that least revise a linear trend."""
    irregular_to_trend = 1.0 if terms < 13 else 3.5 if terms == 13 else 4.5
    slope_to_noise = 4 / (np.pi * irregular_to_trend**2)
    weights = henderson_weights(terms)
    from_centre = np.arange(terms) - (available - 1) / 2
    kept, lost = slice(available), slice(available, None)
    tilt = slope_to_noise / (1 + slope_to_noise * np.sum(from_centre[kept] ** 2))
    return (
        weights[kept]
        + weights[lost].sum() / available
        + from_centre[kept] * tilt * (from_centre[lost] @ weights[lost])
    )


def henderson(values: pd.Series, terms: int = 13) -> pd.Series:
    values = unbroken(values)
    if len(values) < terms:
        raise ValueError(f"a {terms}-term Henderson trend needs {terms} periods, not {len(values)}")
    data, half = values.to_numpy(), terms // 2
    trend = np.convolve(data, henderson_weights(terms), mode="same")
    for from_end in range(half):
        weights = musgrave_weights(terms, half + 1 + from_end)
        trend[-1 - from_end] = weights @ data[-len(weights) :]
        trend[from_end] = weights[::-1] @ data[: len(weights)]
    return pd.Series(trend, index=values.index)


def smoothed_during_covid(values: pd.Series) -> pd.Series:
    values = unbroken(values)
    return values.mask(during_covid(values.index), henderson(values))


def hp_trend(values: pd.Series, smoothing: float = 1600) -> pd.Series:
    """Return the Hodrick-Prescott trend of the newest run without a hole."""
    return trend_around_holes(unbroken(values), smoothing)


def trend_around_holes(series: pd.Series, smoothing: float) -> pd.Series:
    """Return the Hodrick-Prescott trend, with no weight on missing quarters.

    It minimises Σ observed (series − trend)² + smoothing Σ (Δ² trend)².
    """
    from scipy import sparse  # slow to import
    from scipy.sparse.linalg import spsolve

    size, observed = len(series), series.notna()
    bend = sparse.diags_array([1.0, -2.0, 1.0], offsets=[0, 1, 2], shape=(size - 2, size))
    weights = sparse.diags_array(observed.to_numpy(float))
    level = 0.0 if observed.all() else series.mean()  # holes cost precision, which this restores
    cost = (weights + smoothing * bend.T @ bend).tocsc()
    return level + pd.Series(spsolve(cost, (series - level).fillna(0).to_numpy()), series.index)
