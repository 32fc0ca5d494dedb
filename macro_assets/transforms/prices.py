"""Inflation, supply shocks and the measures of expected inflation."""

import pandas as pd
from pandas import Series

from macro_assets.transforms.basics import (
    during_covid,
    four_quarter_sum,
    growth,
    lag,
    quarter_end,
    quarterly_mean,
)
from macro_assets.transforms.declare import transform

# Forecasters built the coming GST into these quarters, which says nothing of expected inflation.
_WITHOUT_GST = Series([2.6, 2.5, 2.5, 2.5, 2.5], pd.period_range("1999Q3", "2000Q3", freq="Q"))


@transform("% a year")
def underlying_inflation(trimmed_mean_yy: Series, weighted_median_yy: Series) -> Series:
    """Mean of year-ended trimmed mean and weighted median inflation."""
    return (trimmed_mean_yy + weighted_median_yy) / 2


@transform("% a year")
def headline_inflation(headline_cpi: Series) -> Series:
    """Year-ended percentage change of the consumer price index."""
    return 100 * (headline_cpi / lag(headline_cpi, 4) - 1)


@transform("% a year")
def dfd_growth_yy(demand_deflator: Series) -> Series:
    """Year-ended growth of the domestic final demand deflator."""
    return growth(demand_deflator, 4)


@transform("% a year")
def import_price_growth_yy(import_prices: Series) -> Series:
    """Year-ended growth of consumer import prices."""
    return growth(import_prices, 4)


@transform("% a quarter")
def oil_growth(oil_price: Series, usd_per_aud: Series) -> Series:
    """Growth of the oil price in Australian dollars."""
    return growth(quarterly_mean(oil_price / usd_per_aud))


@transform("% a year")
def oil_growth_yy_lag1(oil_growth: Series) -> Series:
    """Last quarter's year-ended growth of the oil price in Australian dollars."""
    return lag(four_quarter_sum(oil_growth))


@transform("standard deviations")
def gscpi_lag2(gscpi: Series, gdp_volume: Series) -> Series:
    """Supply chain pressure two quarters ago; zero outside 2020Q1 to 2023Q2. Dated as GDP is."""
    pressure = quarterly_mean(gscpi).reindex(gdp_volume.index)
    return lag(pressure.where(during_covid(pressure.index), 0.0), 2)


@transform("%")
def nominal_yield(bond_yield: Series) -> Series:
    """The 10-year bond yield in the quarter's last month."""
    return quarter_end(bond_yield)


@transform("%")
def breakeven(rba_breakeven: Series, nominal_yield: Series, indexed_bond_yield: Series) -> Series:
    """The RBA's break-even inflation rate, or else the nominal less the indexed yield."""
    combined = rba_breakeven.combine_first(nominal_yield - quarter_end(indexed_bond_yield))
    return combined[combined.index >= pd.Period("1986Q3")]


@transform("%")
def market_1y(market_1y_survey: Series) -> Series:
    """Market economists' expectations for the coming year, without the GST."""
    return _without_gst(market_1y_survey)


@transform("%")
def market_yoy(market_yoy_survey: Series) -> Series:
    """Market economists' expectations for the second year ahead, without the GST."""
    return _without_gst(market_yoy_survey)


def _without_gst(survey: Series) -> Series:
    return _WITHOUT_GST.reindex(survey.index).fillna(survey)
