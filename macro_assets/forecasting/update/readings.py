"""Each figure published after the vintage, as a reading of the models' quarterly variables."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
import pandas as pd

from macro_assets.forecasting.inputs import LONGEST_LAG, unrounded
from macro_assets.forecasting.update.cash_rate import CashRate, average_of
from macro_assets.forecasting.update.gaussian_state import Key
from macro_assets.forecasting.update.months import (
    MonthlyErrors,
    another_measure,
    by_quarter,
    own_months,
)
from macro_assets.inference.linear import Array
from macro_assets.sources import meetings
from macro_assets.transforms.basics import annualised, growth, lag, per_quarter
from macro_assets.transforms.labour import ulc_growth

CASH_RATE = "cash_rate_target"
RELEASES = ("prices", "wages", "jobs", "output", "rates", "world")


@dataclass(frozen=True)
class Indicator:
    label: str
    release: str
    variable: str
    """The path that it tells of."""
    days_late: int
    """How long after its period it usually comes out. This only orders the news."""
    form: Literal["mean", "last_month", "growth_of_mean", "monthly_index", "quarterly"]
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
    "import_prices": Indicator(
        "Import prices", "world", "import_inflation", 30, "quarterly", "% a quarter"),
    "wage_price_index": Indicator(
        "Wage price index", "wages", "wage_growth", 48, "quarterly", "% a quarter"),
    "gdp_volume": Indicator("GDP", "output", "log_gdp", 63, "quarterly", "% a quarter"),
    "compensation": Indicator(
        "Unit labour costs", "wages", "ulc_inflation", 64, "quarterly", "% a quarter"),
}
"""By the name of the source series."""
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

    @property
    def indicator(self) -> Indicator:
        return INDICATORS[self.series]

    def as_published(self, value: float) -> float:
        """Return the published figure that would have given this value."""
        if self.indicator.form == "growth_of_mean":
            return float(self.published * np.exp((value - self.value) / 100))
        if self.indicator.form in ("mean", "last_month"):
            return self.published + value - self.value
        return _quarterly_change(self.indicator.variable, value)


def _quarterly_change(variable: str, value: float) -> float:
    if variable == "inflation":
        return float(per_quarter(value))
    return float(100 * np.expm1(value / (100 if variable == "log_gdp" else 400)))


def readings_since(
    series: Mapping[str, pd.Series], data: pd.DataFrame, cash_rate: CashRate | None = None
) -> list[Reading]:
    """Read all that the uncut series hold after a fit's data, in the order of publication."""
    vintage = data.index[-1]
    found = list(_decisions(cash_rate, vintage)) if cash_rate else []
    held = {x: series[x] for x in INDICATORS if len(series.get(x, ())) and x != CASH_RATE}
    for name, values in held.items():
        if INDICATORS[name].form == "quarterly":
            found += _quarters(name, _as_modelled(name, series), data)
        elif INDICATORS[name].form == "monthly_index":
            found += _price_months(name, values, annualised(series["trimmed_mean_qq"]), vintage)
        else:
            found += _months(name, values, vintage)
    return in_order(found)


def quarters_since(newer: pd.DataFrame, vintage: pd.Period) -> list[Reading]:
    """Read the whole quarters that a later vintage's inputs add."""
    found = []
    for name, indicator in INDICATORS.items():
        if indicator.form != "monthly_index":
            for quarter, value in newer.loc[vintage + 1 :, indicator.variable].dropna().items():
                weights = {(indicator.variable, (quarter - vintage).n): 1.0}
                found.append(Reading(name, quarter, weights, value, value))
    return in_order(found)


def in_order(readings: list[Reading]) -> list[Reading]:
    def day(each: Reading) -> int:
        period = each.period + 1 if each.restates else each.period
        return int(period.asfreq("D", "end").ordinal + each.indicator.days_late)

    return sorted(readings, key=day)


def _decisions(cash_rate: CashRate, origin: pd.Period) -> Iterator[Reading]:
    """Read the rate in each quarter's last month, as far as the RBA has settled it.

    Where a share of the quarter's decisions is still open, the rate is the one in force plus that
    share of the change that the model would have made over the quarter.
    """
    known, rate = cash_rate.monthly, cash_rate.in_force
    for quarter in pd.period_range(origin + 1, known.index[-1].asfreq("Q") + 1):
        ahead, month = (quarter - origin).n, quarter.asfreq("M", "end")
        if month in known.index:
            weights = {("cash_rate", ahead): 1.0}
            yield Reading(CASH_RATE, month, weights, known[month], known[month], is_decision=True)
            continue
        share = _open_share(cash_rate, quarter)
        # A decision late in the last quarter is only partly in its last month's average.
        if share < 1 or known.get(month - 3, rate) != rate:
            weights = {("cash_rate", ahead - 1): share, ("cash_rate", ahead): 1 - share}
            yield Reading(CASH_RATE, month, weights, rate, rate, is_decision=True)
        return


def _open_share(cash_rate: CashRate, quarter: pd.Period) -> float:
    """Return the share of a quarter's meetings still to come, each weighted by its last month."""
    month = quarter.asfreq("M", "end")
    if cash_rate.next_meeting is None or not meetings.is_listed(month.start_time):
        return min((month - cash_rate.monthly.index[-1]).n / 3, 1.0)
    weights = {
        each: average_of(month, 0.0, pd.Series({meetings.takes_effect(each): 1.0}))
        for each in meetings.meetings_between(quarter.start_time, quarter.end_time)
    }
    coming = (weight for each, weight in weights.items() if each >= cash_rate.next_meeting)
    return sum(coming) / sum(weights.values())


def _as_modelled(name: str, series: Mapping[str, pd.Series]) -> pd.Series:
    """Convert to the models' units. GDP is read as growth, since its level may be rebased."""
    if name == "trimmed_mean_qq":
        return annualised(unrounded(series[name], series.get("trimmed_mean_index", pd.Series())))
    if name == "compensation":
        return 4 * ulc_growth(compensation=series[name], gdp_volume=series["gdp_volume"])
    return growth(series[name]) * (1 if name == "gdp_volume" else 4)


def _quarters(name: str, values: pd.Series, data: pd.DataFrame) -> Iterator[Reading]:
    variable, vintage = INDICATORS[name].variable, data.index[-1]
    last = data[variable].last_valid_index() or vintage
    new = values[values.index > max(last, vintage - LONGEST_LAG)]
    if len(new) and last == vintage and variable in ("inflation", "log_gdp"):
        yield from _revision(name, values, data)
    for quarter, value in new.items():
        ahead = (quarter - vintage).n
        weights = {(variable, ahead): 1.0}
        if variable == "log_gdp":
            weights[variable, ahead - 1] = -1.0
        yield Reading(name, quarter, weights, value, _quarterly_change(variable, value))


def _revision(name: str, values: pd.Series, data: pd.DataFrame) -> Iterator[Reading]:
    """Restate the fit's last three quarters, so that year-ended rates are as published."""
    variable = INDICATORS[name].variable
    before = (data[variable].diff() if variable == "log_gdp" else data[variable]).iloc[-3:]
    after = values.reindex(before.index).fillna(before)
    changes = (after - before).to_numpy()
    if np.abs(changes).max() < 1e-6:
        return
    if variable == "log_gdp":
        weights = {(variable, 0): 1 / 3, (variable, -3): -1 / 3}
        restates = {(variable, k - 3): -changes[k:].sum() for k in range(3)}
    else:
        weights = {(variable, k - 2): 1 / 3 for k in range(3)}
        restates = {(variable, k - 2): changes[k] for k in range(3)}
    mean = after.mean()
    published = _quarterly_change(variable, mean)
    yield Reading(name, before.index[-1], weights, mean, published, restates=restates)


def _months(name: str, values: pd.Series, vintage: pd.Period) -> Iterator[Reading]:
    indicator, published = INDICATORS[name], by_quarter(values)
    whole = published[2] if indicator.form == "last_month" else published.mean(axis=1, skipna=False)
    is_growth = indicator.form == "growth_of_mean"
    if is_growth:
        months = 100 * np.log(published.div(whole.shift(), axis=0))
        quarters = 100 * np.log(whole).diff()
        # The log of a mean is not quite the mean of logs. The last month takes up the difference.
        months[2] = (3 * quarters - months[0] - months[1]).fillna(months[2])
        errors = own_months(months, quarters, vintage)
    else:
        months, quarters = published, whole
        errors = own_months(published.sub(whole.shift(), axis=0), whole.diff(), vintage)
    for quarter in months.index[months.index > vintage]:
        ahead = (quarter - vintage).n
        now = (indicator.variable, ahead)
        if errors is None:
            if not np.isnan(quarters[quarter]):
                yield Reading(name, quarter, {now: 1.0}, quarters[quarter], whole[quarter])
            continue
        for month, value in months.loc[quarter].dropna().items():
            share = errors.shares[month]
            weights = {now: share} | ({} if is_growth else {(now[0], ahead - 1): 1 - share})
            figure = published.loc[quarter, month]
            yield _month(name, quarter, month, weights, value, figure, errors)


def _price_months(
    name: str, index: pd.Series, quarterly: pd.Series, vintage: pd.Period
) -> Iterator[Reading]:
    """Read each month's change on the same month of the quarter before."""
    changes = (100 * (index / lag(index, 3) - 1)).dropna()
    if changes.empty:
        return
    months = by_quarter(annualised(changes))
    errors = another_measure(months, quarterly, vintage)
    for quarter in months.index[months.index > vintage]:
        weights = {("inflation", (quarter - vintage).n): 1.0}
        for month, value in months.loc[quarter].dropna().items():
            # The third month comes with the quarterly figure, which leaves it nothing to add.
            if month < 2 or quarter not in quarterly.index:
                yield _month(name, quarter, month, weights, value, per_quarter(value), errors)


def _month(
    name: str,
    quarter: pd.Period,
    month: int,
    weights: Mapping[Key, float],
    value: float,
    published: float,
    errors: MonthlyErrors,
) -> Reading:
    keys = tuple((f"error of {name} in {quarter}", each) for each in range(3))
    period = quarter.asfreq("M", "start") + month
    with_error = {**weights, keys[month]: 1.0}
    return Reading(name, period, with_error, value, published, (keys, errors.covariance))
