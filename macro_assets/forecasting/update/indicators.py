"""The series that an update reads, and what one figure of them tells the models."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
import pandas as pd

from macro_assets.forecasting.update.gaussian_state import GaussianState, Key
from macro_assets.inference.linear import Array
from macro_assets.sources.catalog import BY_NAME
from macro_assets.transforms.basics import per_quarter

CASH_RATE, MONTHLY_TRIMMED_MEAN = "cash_rate_target", "monthly_trimmed_mean"
NOT_ANNUALISED = ("log_gdp", "terms_of_trade_growth")
SPENDING = "spending"
"""This stands for all the quarterly series behind the parts of GDP."""
RELEASES = ("prices", "wages", "jobs", "output", "rates", "world")


@dataclass(frozen=True)
class Indicator:
    label: str
    release: str
    variable: str
    """The path that it tells of."""
    days_late: int
    """How long after its period it usually comes out. This only orders the news."""
    form: Literal["mean", "last_month", "growth_of_mean", "monthly_index", "carried", "quarterly"]
    unit: str


# fmt: off
INDICATORS = {
    "cash_rate_target": Indicator("Cash rate", "rates", "cash_rate", 1, "last_month", "%"),
    "bond_yield": Indicator("10-year yield", "rates", "bond_yield", 2, "last_month", "%"),
    "twi": Indicator("Dollar (TWI)", "world", "twi_growth", 3, "growth_of_mean", "index"),
    "oil_price": Indicator("Oil", "world", "usd_oil_growth", 4, "growth_of_mean", "USD"),
    "monthly_unemployment_rate": Indicator("Unemployment", "jobs", "unemployment", 18, "mean", "%"),
    "monthly_trimmed_mean": Indicator(
        "Monthly trimmed mean", "prices", "inflation", 27, "monthly_index", "% over 3 months"),
    "trimmed_mean_qq": Indicator(
        "Trimmed mean", "prices", "inflation", 28, "quarterly", "% a quarter"),
    "monthly_cpi": Indicator(
        "Monthly headline CPI", "prices", "headline", 28, "carried", "% in the quarter so far"),
    "headline_cpi": Indicator("Headline CPI", "prices", "headline", 28, "quarterly", "% a quarter"),
    "import_prices": Indicator(
        "Import prices", "world", "import_inflation", 30, "quarterly", "% a quarter"),
    "wage_price_index": Indicator(
        "Wage price index", "wages", "wage_growth", 48, "quarterly", "% a quarter"),
    "gdp_volume": Indicator("GDP", "output", "log_gdp", 63, "quarterly", "% a quarter"),
    "terms_of_trade": Indicator(
        "Terms of trade", "world", "terms_of_trade_growth", 63, "quarterly", "% a quarter"),
    "compensation": Indicator(
        "Unit labour costs", "wages", "ulc_inflation", 64, "quarterly", "% a quarter"),
}
"""By the name of the source series."""
DETAILS = {
    "iron_ore_price": Indicator("Iron ore", "world", "iron_ore_growth", 5, "growth_of_mean", "USD"),
    "monthly_employed": Indicator(
        "Employment", "jobs", "log_employment", 19, "growth_of_mean", "thousands"),
    SPENDING: Indicator("Spending, income and housing", "output", "", 65, "quarterly", ""),
}
"""These are read when they are there. They date no edition, and are never overdue."""
# fmt: on


@dataclass(frozen=True)
class Reading:
    """value = the sum of weight × quantity, where an error of measurement is one more quantity."""

    series: str
    period: pd.Period
    weights: Mapping[Key, float]
    value: float
    published: float
    """The figure as people quote it."""
    errors: tuple[tuple[Key, ...], Array] | None = None
    """Its quarter's three errors, and their covariance."""
    restates: Mapping[Key, float] = field(default_factory=dict)
    """For a revision to the vintage's own quarters, which moves only these."""
    is_decision: bool = False
    """It is an act of policy, which moves the economy and reveals nothing about it."""
    unit: str = ""
    """It is given only where `published` is not in the indicator's unit."""

    @property
    def indicator(self) -> Indicator:
        return (INDICATORS | DETAILS)[self.series]

    def with_its_errors(self, state: GaussianState) -> GaussianState:
        if self.errors and not state.covers(self.errors[0]):
            return state.with_errors(*self.errors)
        return state

    def as_published(self, value: float) -> float:
        """Return the published figure that would have given this value."""
        if self.indicator.form == "growth_of_mean":
            return float(self.published * np.exp((value - self.value) / 100))
        if self.indicator.form in ("mean", "last_month"):
            return self.published + value - self.value
        return quarterly_change(self.indicator.variable, value)


def quarterly_change(variable: str, value: float) -> float:
    if variable == "inflation":
        return float(per_quarter(value))
    return float(100 * np.expm1(value / (100 if variable in NOT_ANNUALISED else 400)))


def figures_needed(name: str, period: pd.Period) -> list[tuple[str, pd.Period]]:
    """List the other figures from which this one's rate of change is worked out."""
    form = INDICATORS[name].form if name in INDICATORS else None
    if form == "monthly_index":
        return [(name, period - 3)]
    if form in ("growth_of_mean", "carried"):
        last = (period.asfreq("Q") - 1).asfreq("M", "end")
        return [(name, last - back) for back in (2, 1, 0)]
    if name == "compensation":
        return [(name, period - 1), ("gdp_volume", period - 1), ("gdp_volume", period)]
    return [(name, period - 1)] if form == "quarterly" and BY_NAME[name].is_level else []
