"""Output, capital, productivity and the neutral real rate that follows from them."""

import numpy as np
import pandas as pd
from pandas import Series

from macro_assets.transforms.basics import growth, per_quarter, unbroken
from macro_assets.transforms.declare import transform
from macro_assets.transforms.filters import henderson, hp_trend


@transform("100 × log $m")
def log_gdp(gdp_volume: Series) -> Series:
    """100 × the log of GDP volume."""
    return 100 * np.log(gdp_volume)


@transform("share")
def capital_share(gross_operating_surplus: Series, compensation: Series) -> Series:
    """Corporations' surplus as a share of that surplus plus compensation of employees."""
    return gross_operating_surplus / (gross_operating_surplus + compensation)


@transform("% a quarter")
def capital_growth(capital_stock: Series) -> Series:
    """Henderson trend of growth in corporations' capital stock."""
    return henderson(growth(capital_stock))


@transform("% a quarter")
def labour_productivity_growth(hcoe_growth: Series, ulc_growth: Series) -> Series:
    """Growth of GDP per hour: hourly compensation growth less unit labour cost growth."""
    return hcoe_growth - ulc_growth


@transform("% a quarter")
def capital_deepening(capital_growth: Series, hours_growth: Series) -> Series:
    """Growth of capital per hour worked."""
    return capital_growth - hours_growth


@transform("% a quarter")
def mfp_trend(
    labour_productivity_growth: Series, capital_share: Series, capital_deepening: Series
) -> Series:
    """HP trend of multifactor productivity growth, floored at zero."""
    return hp_trend(labour_productivity_growth - capital_share * capital_deepening).clip(lower=0)


@transform("% a quarter")
def hybrid_mfp(abs_mfp_growth: Series, labour_productivity_growth: Series) -> Series:
    """Henderson 25 of the ABS's annual MFP growth, interpolated and held after its last year;
    before it begins, of labour productivity growth."""
    proxy = unbroken(labour_productivity_growth)
    published = per_quarter(abs_mfp_growth).reindex(proxy.index).interpolate().dropna()
    if len(published) < 25:
        return henderson(published.combine_first(proxy), 25)
    return henderson(published, 25).combine_first(henderson(proxy, 25))


@transform("% a year")
def r_star(
    capital_share: Series, capital_growth: Series, labour_force_growth: Series, mfp_trend: Series
) -> Series:
    """Smoothed potential growth (Cobb-Douglas, year-ended), which the NAIRU model takes as r*."""
    quarterly = unbroken(
        capital_share * capital_growth + (1 - capital_share) * labour_force_growth + mfp_trend
    )
    return henderson(quarterly.rolling(4).sum().bfill())


def labour_force_trend(labour_force_growth: Series, sample: pd.PeriodIndex) -> Series:
    """Cut to the sample and then smooth, so that the trend's end weights fall at its ends."""
    return henderson(labour_force_growth.reindex(sample))
