"""The quarterly data that forecasting models share. Each input is declared here once."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from macro_assets.common.errors import InputError
from macro_assets.sources.spans import describe_periods
from macro_assets.transforms.anchor import phase_in_target
from macro_assets.transforms.basics import annualised, growth, lag, quarterly_mean, unbroken

SHORTEST_SAMPLE = 40
LONGEST_LAG = 4
"""The quarters by which a lesser series may be late. It counts as missing in those."""
LOCKDOWNS = (pd.Period("2020Q2"), pd.Period("2022Q1"))
_ROUNDING, _DECADE, _LAGS_READ = 0.0501, 40, 8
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


@dataclass(frozen=True)
class Input:
    name: str
    """Models and forecast variables know its path by this name."""
    formula: Callable[..., pd.Series]
    """Its arguments are named for the source series and transforms that it takes."""
    late_by: int | None = None
    """It must cover the sample but for this many last quarters. By default it may lack any."""
    label: str = ""
    """With one, `--assume` takes its path by name."""
    shock: str = ""
    """The name by which `--shock` moves it: a level in logs, or else growth from abroad.

    That growth is per cent a quarter, and the outlook takes a quarter that it lacks as no change.
    Unless it has an equation, its level is a random walk.
    """

    @property
    def series(self) -> tuple[str, ...]:
        return tuple(inspect.signature(self.formula).parameters)


def _inflation(trimmed_mean_qq: pd.Series, trimmed_mean_index: pd.Series) -> pd.Series:
    return annualised(unrounded(trimmed_mean_qq, trimmed_mean_index))


def _logs(level: pd.Series) -> pd.Series:
    return 100 * np.log(level)


def _real_income(
    disposable_income: pd.Series, consumption_volume: pd.Series, consumption_nominal: pd.Series
) -> pd.Series:
    return _logs(disposable_income * consumption_volume / consumption_nominal)


def _house_prices(
    dwelling_price: pd.Series,
    city_property_prices: pd.Series,
    housing_wealth: pd.Series,
    adult_population: pd.Series,
) -> pd.Series:
    """Chain the mean price's growth, or else the cities', or else that of wealth per adult."""
    wealth = housing_wealth / quarterly_mean(adult_population)
    rates = growth(dwelling_price).combine_first(growth(city_property_prices))
    return unbroken(rates.combine_first(growth(wealth))).cumsum()


SPENDING_INPUTS = (
    Input("log_consumption", lambda consumption_volume: _logs(consumption_volume)),
    Input("log_dwellings", lambda dwelling_investment: _logs(dwelling_investment)),
    Input("log_business", lambda business_investment: _logs(business_investment)),
    Input(
        "log_public",
        lambda government_consumption, public_investment: _logs(
            government_consumption + public_investment
        ),
        shock="public_demand",
    ),
    Input("log_exports", lambda exports: _logs(exports), shock="exports"),
    Input("log_imports", lambda imports: _logs(imports)),
    Input("inventories", lambda inventory_change, gdp_volume: 100 * inventory_change / gdp_volume),
    Input("log_income", _real_income),
    Input("saving_ratio", lambda saving_ratio: saving_ratio),
    Input("log_employment", lambda monthly_employed: _logs(quarterly_mean(monthly_employed))),
    Input("log_house_prices", _house_prices, shock="house_prices"),
)
"""With all of these the outlook builds GDP from its parts. Otherwise it forecasts GDP whole."""
DECLARED = (
    Input("inflation", _inflation, late_by=0),
    Input("trimmed_mean_yy", lambda trimmed_mean_yy: trimmed_mean_yy, late_by=0),
    Input("trimmed_mean_qq", lambda trimmed_mean_qq: trimmed_mean_qq, late_by=0),
    Input("headline", lambda headline_cpi: 4 * growth(headline_cpi)),
    Input(
        "anchor",
        lambda trimmed_mean_qq, trimmed_mean_index, breakeven: anchor(
            _inflation(trimmed_mean_qq, trimmed_mean_index), breakeven
        ),
        late_by=0,
    ),
    Input("unemployment", lambda unemployment_average: unemployment_average, late_by=0),
    Input("log_gdp", lambda log_gdp: log_gdp, late_by=1),
    Input("usual_growth", lambda log_gdp: log_gdp.diff().rolling(_DECADE, 1).mean(), late_by=1),
    Input("ulc_inflation", lambda ulc_growth: 4 * ulc_growth, LONGEST_LAG),
    Input("wage_growth", lambda wage_price_index: 4 * growth(wage_price_index)),
    Input("cash_rate", lambda cash_rate: cash_rate, late_by=0),
    Input("bond_yield", lambda nominal_yield: nominal_yield, label="10-year yield"),
    Input("twi_growth", lambda twi_growth: twi_growth, LONGEST_LAG, "Dollar's rise", shock="twi"),
    Input("import_inflation", lambda import_prices: 4 * growth(import_prices), LONGEST_LAG),
    Input(
        "usd_oil_growth",
        lambda oil_price: growth(quarterly_mean(oil_price)),
        LONGEST_LAG,
        label="Oil price growth",
        shock="oil",
    ),
    Input(
        "terms_of_trade_growth",
        lambda terms_of_trade: growth(terms_of_trade),
        label="Terms of trade growth",
        shock="terms_of_trade",
    ),
    Input(
        "iron_ore_growth",
        lambda iron_ore_price: growth(quarterly_mean(iron_ore_price)),
        label="Iron ore price growth",
        shock="iron_ore",
    ),
    *SPENDING_INPUTS,
)
INPUTS = tuple(dict.fromkeys(name for each in DECLARED for name in each.series))
"""The source series and transforms that they take."""
SPENDING_SERIES = tuple(
    dict.fromkeys(x for each in SPENDING_INPUTS for x in each.series if x != "gdp_volume")
)
MAY_BE_LATE = ("headline_cpi", *SPENDING_SERIES)
"""Other models need some of these, but a forecast does not wait for them."""
SHOCKED = {each.shock: each.name for each in DECLARED if each.shock}
ASSUMABLE = {each.name: each.label for each in DECLARED if each.label}


def is_level(path: str) -> bool:
    """Say whether a path is 100 × the log of a level, which may be rebased."""
    return path.startswith("log_")


def current_inputs(data: pd.DataFrame) -> pd.Index:
    """Name the inputs that are at most LONGEST_LAG late, with no hole that a lag would reach."""
    return data.iloc[-LONGEST_LAG - _LAGS_READ : -LONGEST_LAG].dropna(axis=1).columns


def lacking_spending(data: pd.DataFrame) -> list[Input]:
    return [each for each in SPENDING_INPUTS if each.name not in current_inputs(data)]


def ragged_quarters(data: pd.DataFrame) -> int:
    """Count the quarters at the end that follow the last one in which every column has a value."""
    return int(data.iloc[-LONGEST_LAG:].isna().any(axis=1).cummax().sum())


def quarterly_data(series: Mapping[str, pd.Series]) -> pd.DataFrame:
    """Return each path's whole history, under the name that models and variables know it by."""
    return pd.DataFrame({x.name: x.formula(*(series[k] for k in x.series)) for x in DECLARED})


def input_frame(series: Mapping[str, pd.Series], start: str, last: pd.Period) -> pd.DataFrame:
    """Cut the data to a sample, whose last quarter may lack GDP and lesser series."""
    sample = pd.period_range(start, last)
    if len(sample) < SHORTEST_SAMPLE:
        raise InputError(
            f"A sample from {start} leaves {len(sample)} quarters to {last}; the model needs "
            f"{SHORTEST_SAMPLE}. Set an earlier start."
        )
    frame = quarterly_data(series).reindex(sample)
    for name, late_by in sorted((x.name, x.late_by) for x in DECLARED if x.late_by is not None):
        needed = frame[name].iloc[: len(frame) - late_by]
        if needed.isna().any():
            raise InputError(
                f"The outlook's input {name} lacks {describe_periods(needed.index[needed.isna()])}."
                " Supply its source series for those quarters (docs/data.md), or set a later start."
            )
    return frame
