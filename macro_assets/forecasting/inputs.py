"""The quarterly data that forecasting models share."""

from collections.abc import Mapping

import pandas as pd

from macro_assets.common.errors import InputError
from macro_assets.sources.spans import describe_periods
from macro_assets.transforms.anchor import phase_in_target
from macro_assets.transforms.basics import annualised, growth, lag, quarterly_mean

INPUTS = (
    "trimmed_mean_qq",
    "trimmed_mean_yy",
    "trimmed_mean_index",
    "unemployment_average",
    "log_gdp",
    "ulc_growth",
    "wage_price_index",
    "cash_rate",
    "nominal_yield",
    "breakeven",
    "twi_growth",
    "import_prices",
    "oil_price",
    "headline_cpi",
    "terms_of_trade",
)
MAY_BE_LATE = ("headline_cpi",)
"""Other models need it, but a forecast does not wait for it."""
SHORTEST_SAMPLE = 40
LONGEST_LAG = 4
"""The quarters by which a lesser series may be late. It counts as missing in those."""
LOCKDOWNS = (pd.Period("2020Q2"), pd.Period("2022Q1"))
_MAY_BE_MISSING = ("wage_growth", "bond_yield", "headline", "terms_of_trade_growth")
_MAY_END_EARLY = {"log_gdp": 1, "usual_growth": 1} | dict.fromkeys(
    ("ulc_inflation", "import_inflation", "twi_growth", "usd_oil_growth"), LONGEST_LAG
)
_ROUNDING, _DECADE = 0.0501, 40
_MEMORY = 4
"""Quarters over which past inflation loses half its weight in the anchor."""


def anchor(inflation: pd.Series, breakeven: pd.Series) -> pd.Series:
    """Return expected inflation, phased into the target of 2.5 over 1993 to 1998.

    It is a fading average of inflation so far, averaged with any break-even rate.
    """
    measures = pd.concat([inflation.ewm(halflife=_MEMORY).mean(), breakeven], axis=1)
    return phase_in_target(measures.mean(axis=1), inflation.index)


def unrounded(rates: pd.Series, index: pd.Series) -> pd.Series:
    """Take each quarterly rate from the index wherever it rounds to the rate that was published."""
    exact = (100 * (index / lag(index) - 1)).reindex(rates.index) if len(index) else rates
    return exact.where((exact - rates).abs() < _ROUNDING, rates)


def ragged_quarters(data: pd.DataFrame) -> int:
    """Count the quarters at the end that follow the last one in which every column has a value."""
    return int(data.iloc[-LONGEST_LAG:].isna().any(axis=1).cummax().sum())


def quarterly_data(series: Mapping[str, pd.Series]) -> pd.DataFrame:
    """Return each path's whole history, under the name that models and variables know it by."""
    inflation = annualised(unrounded(series["trimmed_mean_qq"], series["trimmed_mean_index"]))
    columns = {
        "inflation": inflation,
        "trimmed_mean_yy": series["trimmed_mean_yy"],
        "trimmed_mean_qq": series["trimmed_mean_qq"],
        "headline": 4 * growth(series["headline_cpi"]),
        "anchor": anchor(inflation, series["breakeven"]),
        "unemployment": series["unemployment_average"],
        "log_gdp": series["log_gdp"],
        "usual_growth": series["log_gdp"].diff().rolling(_DECADE, 1).mean(),
        "ulc_inflation": 4 * series["ulc_growth"],
        "wage_growth": 4 * growth(series["wage_price_index"]),
        "cash_rate": series["cash_rate"],
        "bond_yield": series["nominal_yield"],
        "twi_growth": series["twi_growth"],
        "import_inflation": 4 * growth(series["import_prices"]),
        "usd_oil_growth": growth(quarterly_mean(series["oil_price"])),
        "terms_of_trade_growth": growth(series["terms_of_trade"]),
    }
    return pd.DataFrame(columns)


def input_frame(series: Mapping[str, pd.Series], start: str, last: pd.Period) -> pd.DataFrame:
    """Cut the data to a sample, whose last quarter may lack GDP and lesser series."""
    sample = pd.period_range(start, last)
    if len(sample) < SHORTEST_SAMPLE:
        raise InputError(
            f"A sample from {start} leaves {len(sample)} quarters to {last}; the model needs "
            f"{SHORTEST_SAMPLE}. Set an earlier start."
        )
    frame = quarterly_data(series).reindex(sample)
    for name in frame.columns.difference(_MAY_BE_MISSING):
        needed = frame[name].iloc[: len(frame) - _MAY_END_EARLY.get(name, 0)]
        if needed.isna().any():
            raise InputError(
                f"The outlook's input {name} lacks {describe_periods(needed.index[needed.isna()])}."
                " Supply its source series for those quarters (docs/data.md), or set a later start."
            )
    return frame
