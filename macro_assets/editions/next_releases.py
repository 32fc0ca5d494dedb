"""Our figure for each coming release, and what a surprise of a usual size would do."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from statistics import NormalDist

import numpy as np
import pandas as pd

from macro_assets.editions.data import EditionData
from macro_assets.editions.scenario import Start
from macro_assets.forecasting.assumptions import SettledError, gains
from macro_assets.forecasting.update.gaussian_state import Key
from macro_assets.forecasting.update.indicators import MONTHLY_TRIMMED_MEAN, Reading
from macro_assets.forecasting.update.monthly_cpi import MonthlyCpi, usual_size
from macro_assets.forecasting.update.news import reported, weights_of
from macro_assets.sources import catalog
from macro_assets.sources.calendar.entries import SYDNEY, Calendar
from macro_assets.sources.calendar.usual_days import usual_day
from macro_assets.transforms.basics import growth

RELEASE_NAMES = {
    "labour_force": "Labour Force",
    "monthly_cpi": "Monthly CPI",
    "quarterly_cpi": "Quarterly CPI",
    "wage_prices": "Wage price index",
    "national_accounts": "National Accounts",
}
MOVED = ("inflation", "unemployment", "cash_rate")
QUARTERLY = {
    "quarterly_cpi": ("inflation_qq", "inflation", "headline_inflation_qq", "headline_inflation"),
    "wage_prices": ("wage_growth",),
    "national_accounts": ("gdp_growth_qq", "gdp_growth"),
}
_IN_CALENDAR = {each.key: each for each in catalog.RELEASES} | dict.fromkeys(
    ("monthly_cpi", "quarterly_cpi"), catalog.CPI
)
_REACH_70 = NormalDist().inv_cdf(0.85)
_CAUTIOUS_TRIMMED_SURPRISE = 0.1
_MOST_MONTHS_CARRIED = 4
_JOBS = "monthly_unemployment_rate"


@dataclass(frozen=True)
class _Preview:
    release: str
    period: pd.Period
    variable: str
    median: float
    low: float
    high: float
    figure: Key | Reading | None
    """This is what the models would make of it: a variable at a horizon, or a month's reading."""


def next_release_rows(
    start: Start, data: EditionData, rows: pd.DataFrame, calendar: Calendar, focus: pd.Period
) -> pd.DataFrame:
    """`rows` are the edition's forecasts. The effects of a surprise are those on `focus`."""
    ours = rows[rows["path"] == "model"].set_index(["variable", "period"])
    previews = [*_jobs(start, data), *_monthly_cpi(start, data, ours), *_quarterly(start, ours)]
    found = []
    for each in previews:
        release, month = _IN_CALENDAR[each.release], each.period.asfreq("M")
        entry = calendar.entry(release, month)
        listed = entry if entry and entry.listing != "withdrawn" else None
        row = {
            "release": each.release,
            "variable": each.variable,
            "reference_period": str(each.period),
            "due": (listed.due.astimezone(SYDNEY) if listed else usual_day(release, month)).date(),
            "due_is_estimated": listed is None,
            "median": each.median,
            "hdi70_low": each.low,
            "hdi70_high": each.high,
            "usual_surprise": (each.high - each.low) / (2 * _REACH_70),
            "effect_period": str(focus),
        }
        found.append(row | _effects(start, each.figure, (focus - start.origin).n))
    return pd.DataFrame(found)


def _effects(start: Start, figure: Key | Reading | None, horizon: int) -> dict[str, float]:
    state, weights = start.state, {}
    if isinstance(figure, Reading):
        state, weights = figure.with_its_errors(state), dict(figure.weights)
    elif figure:
        weights = weights_of(state, figure)
    if weights and state.covers(weights):
        with suppress(SettledError):
            surprised = state.mean + state.sd(weights) * gains(state, [weights])
            found = reported(state, np.vstack([surprised, state.mean]), MOVED)
            return {f"{x}_effect": found[x][0, horizon] - found[x][1, horizon] for x in MOVED}
    return {f"{x}_effect": np.nan for x in MOVED}


def _around(median: float, sd: float) -> tuple[float, float, float]:
    return median, median - _REACH_70 * sd, median + _REACH_70 * sd


def _quarterly(start: Start, ours: pd.DataFrame) -> Iterator[_Preview]:
    ahead = ours[ours["status"] == "forecast"].sort_index()
    for release, variables in QUARTERLY.items():
        for variable in (each for each in variables if each in ahead.index):
            # The first variable says which quarter is next, should the sources lack another.
            quarter = pd.Period(ahead.loc[variables[0]].index[0])
            row = ours.loc[variable, str(quarter)]
            band = row["median"], row["hdi70_low"], row["hdi70_high"]
            figure = variable, (quarter - start.origin).n
            yield _Preview(release, quarter, variable, *band, figure)


def _next_reading(start: Start, data: EditionData, name: str) -> Reading | None:
    """Return a reading of the series' next month, whose value is of no account."""
    month = data.series[name].index[-1] + 1

    def repeated(values: pd.Series) -> pd.Series:
        return pd.concat([values, values.tail(1).set_axis([month])])

    data = replace(data, series={**data.series, name: repeated(data.series[name])})
    if name == MONTHLY_TRIMMED_MEAN and month - 1 in data.nowcast.index[-1:]:
        data = replace(data, nowcast=repeated(data.nowcast))
    readings = data.readings(start.fitted.lead.data)
    return next((x for x in readings if (x.series, x.period) == (name, month)), None)


def _jobs(start: Start, data: EditionData) -> Iterator[_Preview]:
    if reading := _next_reading(start, data, _JOBS):
        state = reading.with_its_errors(start.state)
        median, sd = state.expected(reading.weights), state.sd(reading.weights)
        yield _Preview(
            "labour_force", reading.period, "unemployment", *_around(median, sd), reading
        )


def _monthly_cpi(start: Start, data: EditionData, ours: pd.DataFrame) -> Iterator[_Preview]:
    """Yield the year-ended rates of the month after the newest, for each index that is current."""
    held = [x for x in (MONTHLY_TRIMMED_MEAN, "monthly_cpi") if x in data.ends]
    month = max((data.ends[name] for name in held), default=None)
    if month is None:
        return
    # A quarter's CPI comes with its last month's, which is then out although the sources lack it.
    current, month = month, max(month, data.ends["trimmed_mean_qq"].asfreq("M", "end")) + 1
    if (month - current).n > _MOST_MONTHS_CARRIED:
        return
    quarter = month.asfreq("Q")
    horizon, ends_the_quarter = (quarter - start.origin).n, month.month % 3 == 0
    for name in held:
        known = data.series[name]
        if not {current, month - 12} <= set(known.index):
            continue
        index = _carried_to(month - 1, name, data, ours)
        data = replace(data, series={**data.series, name: index})
        if name == MONTHLY_TRIMMED_MEAN:
            pace = ours.loc[("inflation_qq", str(quarter)), "median"] / 3
            variable, level, steps = "inflation", index[month - 1] * (1 + pace / 100), growth(known)
            sd = usual_size(steps - steps.rolling(6).mean().shift(), _CAUTIOUS_TRIMMED_SURPRISE)
            figure = (
                ("inflation_qq", horizon) if ends_the_quarter else _next_reading(start, data, name)
            )
        else:
            cpi, key = MonthlyCpi.of(data.series), ("headline_inflation_qq", str(quarter))
            variable, level, sd = (
                "headline_inflation",
                cpi.carried(month - 1, month)[month],
                cpi.surprise,
            )
            figure = _next_reading(start, data, name)
            both = index.reindex(pd.period_range(month - 5, month - 1)).to_numpy()
            if ends_the_quarter and key in ours.index and not np.isnan(both).any():
                # The quarter is the mean of its months, so its forecast implies the last.
                level = both[:3].sum() * (1 + ours.loc[key, "median"] / 100) - both[3:].sum()
        rate = 100 * (level / index[month - 12] - 1)
        yield _Preview(
            "monthly_cpi",
            month,
            variable,
            *_around(rate, sd * np.sqrt((month - current).n)),
            figure,
        )


def _carried_to(month: pd.Period, name: str, data: EditionData, ours: pd.DataFrame) -> pd.Series:
    """Return a monthly index with our estimates of months that are out but not in the sources."""
    index, end = data.series[name], data.ends[name]
    if name != MONTHLY_TRIMMED_MEAN:
        return MonthlyCpi.of(data.series).carried(end, month)
    months = pd.period_range(end + 1, month)
    paces = [ours.loc[("inflation_qq", str(x.asfreq("Q"))), "median"] / 300 for x in months]
    return pd.concat([index, pd.Series(index[end] * np.cumprod(np.add(1, paces)), months)])
