"""The quarterly data that forecasting models share. Each input is declared here once."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import pandas as pd

from macro_assets.common.errors import InputError
from macro_assets.sources.spans import describe_periods
from macro_assets.transforms.anchor import phase_in_target
from macro_assets.transforms.basics import annualised, growth, lag, quarterly_mean

MAY_BE_LATE = ("headline_cpi",)
"""Other models need it, but a forecast does not wait for it."""
SHORTEST_SAMPLE = 40
LONGEST_LAG = 4
"""The quarters by which a lesser series may be late. It counts as missing in those."""
LOCKDOWNS = (pd.Period("2020Q2"), pd.Period("2022Q1"))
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
    """The name by which `--shock` moves it, if it is growth from abroad in per cent a quarter.

    The outlook takes a quarter that it lacks as no change. Unless it has an equation, its level is
    a random walk.
    """

    @property
    def series(self) -> tuple[str, ...]:
        return tuple(inspect.signature(self.formula).parameters)


def _inflation(trimmed_mean_qq: pd.Series, trimmed_mean_index: pd.Series) -> pd.Series:
    return annualised(unrounded(trimmed_mean_qq, trimmed_mean_index))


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
)
INPUTS = tuple(dict.fromkeys(name for each in DECLARED for name in each.series))
"""The source series and transforms that they take."""
SHOCKED = {each.shock: each.name for each in DECLARED if each.shock}
ASSUMABLE = {each.name: each.label for each in DECLARED if each.label}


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
