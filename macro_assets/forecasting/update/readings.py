"""Each figure published after the vintage, as a reading of the models' quarterly variables."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from macro_assets.forecasting.inputs import LONGEST_LAG, SPENDING_INPUTS, is_level, unrounded
from macro_assets.forecasting.update.gaussian_state import Key
from macro_assets.forecasting.update.indicators import (
    CASH_RATE,
    DETAILS,
    INDICATORS,
    MONTHLY_TRIMMED_MEAN,
    NOT_ANNUALISED,
    SPENDING,
    Reading,
    quarterly_change,
)
from macro_assets.forecasting.update.monthly_cpi import MonthlyCpi
from macro_assets.forecasting.update.months import (
    MonthlyErrors,
    another_measure,
    by_quarter,
    own_months,
)
from macro_assets.sources import meetings
from macro_assets.sources.cash_rate import CashRate, average_of
from macro_assets.sources.spans import empty_series
from macro_assets.transforms.basics import annualised, change, growth, lag, per_quarter
from macro_assets.transforms.labour import ulc_growth


def readings_since(
    series: Mapping[str, pd.Series],
    data: pd.DataFrame,
    cash_rate: CashRate | None = None,
    nowcast: pd.Series | None = None,
) -> list[Reading]:
    """Read all that the uncut series hold after a fit's data, in the order of publication.

    `nowcast` is what the CPI's classes said of the quarter's trimmed mean in each month.
    """
    vintage = data.index[-1]
    found = list(_decisions(cash_rate, vintage)) if cash_rate else []
    held = {x: series[x] for x in INDICATORS if len(series.get(x, ())) and x != CASH_RATE}
    for name, values in held.items():
        if INDICATORS[name].form == "quarterly":
            found += _quarters(name, _as_modelled(name, series), data)
        elif INDICATORS[name].form == "carried":
            found += _headline_months(name, series, data)
        elif name != MONTHLY_TRIMMED_MEAN:
            found += _months(name, values, data)
    for name in (x for x in DETAILS if len(series.get(x, ())) and DETAILS[x].variable in data):
        found += _months(name, series[name], data)
    return in_order([*found, *_spending(series, data), *_price_months(series, nowcast, vintage)])


def announced_changes(points: Mapping[str, float], origin: pd.Period) -> list[Reading]:
    """Add points to each coming quarter's CPI. They go first, so that figures are net of them."""
    found = []
    for quarter, size in sorted(points.items()):
        key, period = ("headline", (pd.Period(quarter) - origin).n), pd.Period(quarter)
        if period > origin:
            moved = {key: 400 * float(np.log1p(size / 100))}
            found.append(Reading("headline_cpi", period, {key: 1.0}, 0.0, size, restates=moved))
    return found


def quarters_since(newer: pd.DataFrame, vintage: pd.Period) -> list[Reading]:
    """Read the whole quarters that a later vintage's inputs add."""
    found = []
    for name, indicator in INDICATORS.items():
        if indicator.form not in ("monthly_index", "carried") and indicator.variable in newer:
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
    return growth(series[name]) * (1 if INDICATORS[name].variable in NOT_ANNUALISED else 4)


def _last_fitted(path: str, data: pd.DataFrame) -> pd.Period:
    """Return the last quarter that the fit has of a path, which is earlier if it was late."""
    last = (data[path].last_valid_index() if path in data else None) or data.index[-1]
    return max(last, data.index[-1] - LONGEST_LAG)


def _weights(path: str, ahead: int, size: float = 1.0) -> dict[Key, float]:
    """A level is read as its growth, since it may be rebased."""
    return {(path, ahead): size} | ({(path, ahead - 1): -size} if is_level(path) else {})


def _quarters(name: str, values: pd.Series, data: pd.DataFrame) -> Iterator[Reading]:
    variable, vintage = INDICATORS[name].variable, data.index[-1]
    new = values[values.index > (last := _last_fitted(variable, data))]
    if len(new) and last == vintage and variable in ("inflation", "log_gdp"):
        yield from _revision(name, values, data)
    for quarter, value in new.items():
        weights = _weights(variable, (quarter - vintage).n)
        yield Reading(name, quarter, weights, value, quarterly_change(variable, value))


def _spending(series: Mapping[str, pd.Series], data: pd.DataFrame) -> Iterator[Reading]:
    for each in SPENDING_INPUTS:
        given = [series.get(name, empty_series(name)) for name in each.series]
        last = _last_fitted(each.name, data)
        is_new = any(len(x) and x.index[-1] > last for x in given if x.index.freq == last.freq)
        if is_new and each.name in data:  # employment is read by the month
            values = each.formula(*given)
            values = change(values) if is_level(each.name) else values.dropna()
            for quarter, value in values[values.index > last].items():
                weights = _weights(each.name, (quarter - data.index[-1]).n)
                yield Reading(SPENDING, quarter, weights, value, value)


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
    published = quarterly_change(variable, mean)
    yield Reading(name, before.index[-1], weights, mean, published, restates=restates)


def _months(name: str, values: pd.Series, data: pd.DataFrame) -> Iterator[Reading]:
    indicator, published, vintage = (INDICATORS | DETAILS)[name], by_quarter(values), data.index[-1]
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
    for quarter in months.index[months.index > _last_fitted(indicator.variable, data)]:
        ahead = (quarter - vintage).n
        if errors is None:
            if not np.isnan(quarters[quarter]):
                weights = _weights(indicator.variable, ahead)
                yield Reading(name, quarter, weights, quarters[quarter], whole[quarter])
            continue
        for month, value in months.loc[quarter].dropna().items():
            share = errors.shares[month]
            weights = _weights(indicator.variable, ahead, share)
            weights |= {} if is_growth else {(indicator.variable, ahead - 1): 1 - share}
            figure = published.loc[quarter, month]
            yield _month(name, quarter, month, weights, value, figure, errors)


def _price_months(
    series: Mapping[str, pd.Series], nowcast: pd.Series | None, vintage: pd.Period
) -> list[Reading]:
    """Read the classes' nowcast, or else the monthly index on three months earlier.

    Both are of the same prices, so each quarter takes the one that is more up to date.
    """
    index, by_quarters = series.get(MONTHLY_TRIMMED_MEAN, ()), dict[pd.Period, list[Reading]]()
    changes = (100 * (index / lag(index, 3) - 1)).dropna() if len(index) else None
    for values, unit in ((changes, ""), (nowcast, "% in the quarter, from the classes")):
        if values is None or values.empty:
            continue
        months, quarterly = by_quarter(annualised(values)), _as_modelled("trimmed_mean_qq", series)
        errors = another_measure(months, quarterly, vintage)
        for quarter in months.index[months.index > vintage]:
            weights, name = {("inflation", (quarter - vintage).n): 1.0}, MONTHLY_TRIMMED_MEAN
            found = [
                replace(_month(name, quarter, month, weights, x, per_quarter(x), errors), unit=unit)
                for month, x in months.loc[quarter].dropna().items()
                # The third month comes with the quarterly figure, which leaves it nothing to add.
                if month < 2 or quarter not in quarterly.index
            ]
            other = by_quarters.get(quarter)
            if found and (not other or found[-1].period >= other[-1].period):
                by_quarters[quarter] = found
    return [each for found in by_quarters.values() for each in found]


def _headline_months(
    name: str, series: Mapping[str, pd.Series], data: pd.DataFrame
) -> Iterator[Reading]:
    vintage = data.index[-1]
    cpi, published = MonthlyCpi.of(series), series.get("headline_cpi", pd.Series()).index
    errors = MonthlyErrors(np.ones(3), cpi.covariance)
    for period in cpi.index.index[cpi.index.index.asfreq("Q") > _last_fitted("headline", data)]:
        quarter, month, value = (
            period.asfreq("Q"),
            (period.month - 1) % 3,
            cpi.quarter_as_known(period),
        )
        if not np.isnan(value) and (month < 2 or quarter not in published):
            weights, figure = (
                {("headline", (quarter - vintage).n): 1.0},
                quarterly_change("headline", value),
            )
            yield _month(name, quarter, month, weights, value, figure, errors)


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
