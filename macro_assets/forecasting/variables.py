"""Each forecast variable is declared here once.

The readers of other people's forecasts use these too, so this file imports nothing of ours.
"""

import inspect
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Array = NDArray[np.float64]


@dataclass(frozen=True)
class ForecastVariable:
    name: str
    label: str
    short_label: str
    unit: str
    measure: str
    """How it is measured, as a chart's subtitle says it."""
    formula: Callable[..., Array]
    """It takes a model's quarterly paths, named as in `inputs.py`, with quarters on the last axis.

    It may look back four quarters. A model that lacks one of the paths does not forecast it.
    """
    observed_column: str | None = None
    """The input that holds it as published. Without one, the formula is applied to the inputs."""
    is_instrument: bool = False
    """The RBA sets it, so it is not pooled, and the RBA's own figure is an assumption."""
    is_quarterly: bool = False
    """It is a change in the quarter. Charts and summaries show its year-ended rate instead."""
    builds_on: str | None = None
    """Only the lead model has its path, which pooling moves as far as it moves this variable's."""
    plausible: tuple[float, float] | None = None
    """Other people's forecasts of it are read if it has this range, and refused outside it."""
    other_names: tuple[str, ...] = ()
    """Their files may call it by these or by its labels, in any case and with any punctuation."""
    is_detail: bool = False
    """A detail is in the warehouse, the workbook and what-ifs, but in no chart or summary."""

    @property
    def is_headline(self) -> bool:
        return not (self.is_detail or self.is_quarterly)

    @property
    def is_year_ended(self) -> bool:
        return self.measure.startswith("Year-ended")

    @property
    def is_growth_of_level(self) -> bool:
        """Say whether it is the year-ended growth of one path in logs, whatever it is called."""
        logs = np.arange(6.0) ** 2
        is_of_one = len(self.paths) == 1 and self.paths[0].startswith("log_")
        return is_of_one and np.allclose(self.formula(logs)[4:], percent_change(logs, 4)[4:])

    @property
    def paths(self) -> tuple[str, ...]:
        return tuple(inspect.signature(self.formula).parameters)

    @property
    def decimals(self) -> int:
        return 2 if self.is_instrument else 1

    def from_paths(self, paths: Mapping[str, Array]) -> Array:
        return self.formula(*(paths[name] for name in self.paths))

    def observed(self, inputs: pd.DataFrame) -> pd.Series:
        """Return its history, which is empty if the inputs lack a series that it needs."""
        inputs = inputs.reindex(columns=[self.observed_column or "", *self.paths])
        if self.observed_column:
            return inputs[self.observed_column].dropna()
        paths = {name: inputs[name].to_numpy() for name in self.paths}
        return pd.Series(self.from_paths(paths), inputs.index).dropna()


def lagged(path: Array, quarters: int) -> Array:
    earlier = np.full(path.shape, np.nan)
    earlier[..., quarters:] = path[..., : path.shape[-1] - quarters]
    return earlier


def _over_a_year(log_rate: Array) -> Array:
    """Compound four quarters' growth, each given as 400 × a change in logs."""
    return 100 * np.expm1(np.mean([lagged(log_rate, k) for k in range(4)], axis=0) / 100)


def percent_change(log_level: Array, quarters: int) -> Array:
    return 100 * np.expm1((log_level - lagged(log_level, quarters)) / 100)


_YEAR, _QUARTER = ("% a year", "Year-ended, per cent"), ("% a quarter", "In the quarter, per cent")
_DECLARED = (
    ForecastVariable(
        "inflation", "Trimmed mean inflation", "Inflation", *_YEAR,
        lambda inflation: _over_a_year(100 * np.log1p(inflation / 100)),
        observed_column="trimmed_mean_yy", plausible=(-10, 30),
        other_names=(
            "underlying inflation", "underlying annual inflation", "trimmed mean",
            "trimmed mean CPI", "TMI",
        ),
    ),
    ForecastVariable(
        "headline_inflation", "Headline inflation", "Headline", *_YEAR,
        lambda headline: _over_a_year(headline),
        builds_on="inflation", plausible=(-10, 30),
        other_names=(
            "CPI", "headline CPI", "CPI inflation", "CPI annual inflation", "consumer price index",
        ),
    ),
    ForecastVariable(
        "wage_growth", "Wage growth", "Wages", *_YEAR,
        lambda wage_growth: _over_a_year(wage_growth),
        plausible=(-10, 30),
        other_names=("WPI", "NWPI", "WPI change", "wage price index", "wages growth"),
    ),
    ForecastVariable(
        "unemployment", "Unemployment rate", "Unemployment", "%", "Quarterly average, per cent",
        lambda unemployment: unemployment,
        plausible=(1, 30), other_names=("unemployment rate", "unemp rate", "UR"),
    ),
    ForecastVariable(
        "gdp_growth", "GDP growth", "GDP growth", *_YEAR,
        lambda log_gdp: percent_change(log_gdp, 4),
        plausible=(-25, 25),
        other_names=("GDP", "RGDP", "real GDP", "real GDP growth", "GDP change"),
    ),
    ForecastVariable(
        "cash_rate", "Cash rate", "Cash rate", "% a year", "Quarter's last month, per cent",
        lambda cash_rate: cash_rate,
        is_instrument=True, plausible=(-2, 30), other_names=("cash rate target", "CR"),
    ),
    ForecastVariable(
        "inflation_qq", "Trimmed mean inflation, quarterly", "Inflation, quarterly", *_QUARTER,
        lambda inflation: 100 * (np.power(1 + inflation / 100, 0.25) - 1),
        observed_column="trimmed_mean_qq", is_quarterly=True,
    ),
    ForecastVariable(
        "headline_inflation_qq", "Headline inflation, quarterly", "Headline, quarterly", *_QUARTER,
        lambda headline: 100 * np.expm1(headline / 400),
        is_quarterly=True, builds_on="inflation_qq",
    ),
    ForecastVariable(
        "gdp_growth_qq", "GDP growth, quarterly", "GDP, quarterly", *_QUARTER,
        lambda log_gdp: percent_change(log_gdp, 1),
        is_quarterly=True, plausible=(-15, 15),
    ),
    ForecastVariable(
        "consumption_growth", "Household consumption", "Consumption", *_YEAR,
        lambda log_consumption: percent_change(log_consumption, 4),
        is_detail=True, plausible=(-30, 30), other_names=("RHFCE", "hh cons change"),
    ),
    ForecastVariable(
        "dwelling_investment_growth", "Dwelling investment", "Dwellings", *_YEAR,
        lambda log_dwellings: percent_change(log_dwellings, 4),
        is_detail=True, plausible=(-50, 50), other_names=("RDI", "dwelling inv change"),
    ),
    ForecastVariable(
        "business_investment_growth", "Business investment", "Business", *_YEAR,
        lambda log_business: percent_change(log_business, 4),
        is_detail=True, plausible=(-50, 50), other_names=("RBI", "business inv change"),
    ),
    ForecastVariable(
        "public_demand_growth", "Public demand", "Public demand", *_YEAR,
        lambda log_public: percent_change(log_public, 4),
        is_detail=True, plausible=(-30, 30), other_names=("RPD", "public demand change"),
    ),
    ForecastVariable(
        "exports_growth", "Exports", "Exports", *_YEAR,
        lambda log_exports: percent_change(log_exports, 4),
        is_detail=True, plausible=(-50, 50), other_names=("Exp", "exports change"),
    ),
    ForecastVariable(
        "imports_growth", "Imports", "Imports", *_YEAR,
        lambda log_imports: percent_change(log_imports, 4),
        is_detail=True, plausible=(-50, 50), other_names=("Imp", "imports change"),
    ),
    ForecastVariable(
        "household_income_growth", "Real household income", "Income", *_YEAR,
        lambda log_income: percent_change(log_income, 4),
        is_detail=True, plausible=(-30, 30),
        other_names=("RHDI", "real household disposable income", "real hh disp income change"),
    ),
    ForecastVariable(
        "saving_ratio", "Household saving ratio", "Saving ratio", "%", "Per cent of income",
        lambda saving_ratio: saving_ratio,
        is_detail=True, plausible=(-20, 50), other_names=("HSR", "savings rate", "saving rate"),
    ),
    ForecastVariable(
        "employment_growth", "Employment", "Employment", *_YEAR,
        lambda log_employment: percent_change(log_employment, 4),
        is_detail=True, plausible=(-20, 20), other_names=("Emp", "employment change"),
    ),
    ForecastVariable(
        "real_wage_growth", "Real wages", "Real wages", *_YEAR,
        lambda wage_growth, headline: _over_a_year(wage_growth - headline),
        is_detail=True, plausible=(-20, 20), other_names=("RWPI", "real WPI change"),
    ),
    ForecastVariable(
        "house_price_growth", "House prices", "House prices", *_YEAR,
        lambda log_house_prices: percent_change(log_house_prices, 4),
        is_detail=True, plausible=(-50, 50), other_names=("dwelling prices",),
    ),
)  # fmt: skip
VARIABLES = {each.name: each for each in _DECLARED}
OUTCOMES = {name: each for name, each in VARIABLES.items() if not each.is_instrument}
"""The variables that are pooled and scored."""
HEADLINES = {name: each for name, each in VARIABLES.items() if each.is_headline}
"""The variables that charts and summaries show."""
DETAIL_VARIABLES = {name: each for name, each in VARIABLES.items() if each.is_detail}
ESTIMATES = {
    "nairu": "NAIRU",
    "output_gap": "Output gap",
    "potential_growth": "Potential growth",
    "neutral_rate": "Real neutral rate",
}
"""What is never observed, by its label. The pool's lead model estimates each."""
REPORTED = (*VARIABLES, *ESTIMATES)
PLAUSIBLE = {name: each.plausible for name, each in VARIABLES.items() if each.plausible} | {
    "output_gap": (-25, 25),
    "nairu": (1, 30),
    "neutral_rate_nominal": (-2, 30),
    "potential_growth": (-25, 25),
}
"""This is the range, in per cent, of all that other people's files may forecast or estimate."""
FROM_NATIONAL_ACCOUNTS = (
    *("gdp_growth", "gdp_growth_qq", "output_gap", "household_income_growth", "saving_ratio"),
    *("consumption_growth", "dwelling_investment_growth", "business_investment_growth"),
    *("public_demand_growth", "exports_growth", "imports_growth", "house_price_growth"),
)
"""These come out a quarter later than prices and jobs."""
ESTIMATED_PATHS = {name: name for name in ESTIMATES} | {"potential_growth": "trend_growth"}
"""The path behind each estimate."""


def measured(name: str, paths: Mapping[str, Array]) -> Array:
    """Return a variable, an estimate or a path itself, in every quarter of these paths."""
    if name in VARIABLES:
        return VARIABLES[name].from_paths(paths)
    return 4 * paths["trend_growth"] if name == "potential_growth" else paths[name]


def can_measure(name: str, paths: Collection[str]) -> bool:
    needed = VARIABLES[name].paths if name in VARIABLES else [ESTIMATED_PATHS.get(name, name)]
    return all(each in paths for each in needed)


def from_paths(
    paths: Mapping[str, Array], quarters: int, names: Iterable[str] = VARIABLES
) -> dict[str, Array]:
    """Return the last `quarters` of each of the `names` that these [draw, quarter] paths give."""
    return {x: measured(x, paths)[:, -quarters:] for x in names if can_measure(x, paths)}
