"""The three series on which the model is estimated."""

import numpy as np
import pandas as pd

from macro_assets.common.errors import InputError
from macro_assets.models.dsge.settings import DsgeSettings
from macro_assets.transforms.basics import annualised
from macro_assets.transforms.filters import trend_around_holes

MIN_QUARTERS = 40


def dsge_inputs(
    log_gdp: pd.Series, trimmed_mean_qq: pd.Series, cash_rate: pd.Series, settings: DsgeSettings
) -> pd.DataFrame:
    """Return detrended GDP, annualised inflation and the cash rate, named for what they measure.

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
