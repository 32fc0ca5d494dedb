"""The three series on which the model is estimated."""

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.linalg import spsolve

from macro_assets.common.errors import InputError
from macro_assets.models.dsge.settings import DsgeSettings
from macro_assets.transforms.basics import annualised

MIN_QUARTERS = 40


def trend_around_holes(series: pd.Series, smoothing: float) -> pd.Series:
    """The Hodrick-Prescott trend, with no weight on missing quarters.

    It minimises Σ observed (series − trend)² + smoothing Σ (Δ² trend)².
    """
    size = len(series)
    bend = sparse.diags_array([1.0, -2.0, 1.0], offsets=[0, 1, 2], shape=(size - 2, size))
    weights = sparse.diags_array(series.notna().to_numpy(float))
    level = series.mean()  # taken out for precision
    cost = (weights + smoothing * bend.T @ bend).tocsc()
    return level + pd.Series(spsolve(cost, (series - level).fillna(0).to_numpy()), series.index)


def dsge_inputs(
    log_gdp: pd.Series, trimmed_mean_qq: pd.Series, cash_rate: pd.Series, settings: DsgeSettings
) -> pd.DataFrame:
    """Detrended GDP, annualised inflation and the cash rate, named for what they measure.

    The pandemic quarters are NaN, and are left out of the trend too: otherwise the lockdowns
    would drag it down and show as a boom on either side.
    """

    def excluded(periods: pd.PeriodIndex) -> np.ndarray:
        return (periods >= settings.missing_from) & (periods <= settings.missing_to)

    periods = pd.period_range(settings.start, log_gdp.index[-1], freq="Q")
    if (usable := int(np.sum(~excluded(periods)))) < MIN_QUARTERS:
        raise InputError(
            f"The DSGE has {usable} usable quarters from {settings.start}, and needs "
            f"{MIN_QUARTERS}. Choose an earlier dsge.start, or a later vintage."
        )
    given = {"log_gdp": log_gdp, "trimmed_mean_qq": trimmed_mean_qq, "cash_rate": cash_rate}
    for name, series in given.items():
        if len(holes := periods[~np.isfinite(series.reindex(periods)) & ~excluded(periods)]):
            raise InputError(
                f"The DSGE has no {name} for {holes[0]}. Add a source that has it, or choose a "
                "later dsge.start."
            )
    gdp = log_gdp.mask(excluded(log_gdp.index))
    observed = {
        "output_gap": gdp - trend_around_holes(gdp, settings.trend_smoothing),
        "inflation": annualised(trimmed_mean_qq),
        "cash_rate": cash_rate,
    }
    inputs = pd.DataFrame(observed, periods)
    inputs.loc[excluded(periods)] = np.nan
    return inputs
