"""Interest rates, fiscal policy, household finances and trade."""

import numpy as np
import pandas as pd
from pandas import Series

from macro_assets.transforms.basics import change, growth, lag, quarter_end, quarterly_mean
from macro_assets.transforms.declare import transform

_BACKCAST = pd.period_range("1984Q1", "1988Q2", freq="Q")


@transform("%")
def cash_rate(cash_rate_target: Series, interbank_rate: Series) -> Series:
    """The cash rate target in the quarter's last month, or else the interbank rate."""
    return quarter_end(cash_rate_target.combine_first(interbank_rate))


@transform("points")
def fiscal_impulse_lag1(government_consumption: Series, gdp_volume: Series) -> Series:
    """Last quarter's growth of government consumption less that of GDP."""
    return lag(growth(government_consumption) - growth(gdp_volume))


@transform("points")
def dsr_change(
    dwelling_interest: Series, consumer_interest: Series, disposable_income: Series
) -> Series:
    """Change in household interest payments as a share of disposable income."""
    return change(100 * (dwelling_interest + consumer_interest) / disposable_income)


@transform("points")
def dsr_change_lag1(dsr_change: Series) -> Series:
    """Last quarter's change in the debt servicing ratio."""
    return lag(dsr_change)


@transform("% a quarter")
def housing_wealth_growth(housing_wealth: Series, dwelling_stock: Series) -> Series:
    """Growth of households' land and dwellings, backcast before 1988Q3 from the dwelling stock."""
    from scipy.interpolate import CubicSpline  # slow to import

    stock = CubicSpline(dwelling_stock.index.year + 0.5, dwelling_stock.to_numpy() / 1000)
    years = np.asarray(_BACKCAST.year + (_BACKCAST.quarter - 0.5) / 4)
    wealth_to_stock = 2.08 + 0.042 * (years - 1988.5)
    return growth(housing_wealth.combine_first(Series(stock(years) * wealth_to_stock, _BACKCAST)))


@transform("% a quarter")
def housing_wealth_growth_lag1(housing_wealth_growth: Series) -> Series:
    """Last quarter's growth of housing wealth."""
    return lag(housing_wealth_growth)


@transform("points")
def net_exports_change(exports: Series, imports: Series, gdp_volume: Series) -> Series:
    """Change in net exports as a share of GDP, in volumes."""
    return change(100 * (exports - imports) / gdp_volume)


@transform("% a quarter")
def twi_growth(twi: Series) -> Series:
    """Growth of the trade-weighted index's quarterly mean."""
    return growth(quarterly_mean(twi))


@transform("% a year")
def twi_growth_yy_lag1(twi: Series) -> Series:
    """Last quarter's year-ended growth of the trade-weighted index."""
    return lag(growth(quarterly_mean(twi), 4))
