"""All that an edition reads, and how it is stored with the edition."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Self

import pandas as pd

from macro_assets.common.periods import parse_periods
from macro_assets.editions.archive import Edition
from macro_assets.editions.data_dates import NextEvent, came_out, round_day
from macro_assets.engine.step import series_rows
from macro_assets.forecasting.inputs import INPUTS, LONGEST_LAG
from macro_assets.forecasting.pool import FittedPool, PooledForecaster
from macro_assets.forecasting.update.indicators import (
    CASH_RATE,
    INDICATORS,
    MONTHLY_TRIMMED_MEAN,
    Reading,
)
from macro_assets.forecasting.update.readings import announced_changes, readings_since
from macro_assets.forecasting.variables import VARIABLES
from macro_assets.sources.cash_rate import CashRate
from macro_assets.sources.checks.findings import Findings
from macro_assets.sources.market_curves import SHELF_LIFE, Curve, is_out_of_date
from macro_assets.sources.merge import cut
from macro_assets.sources.readers.outside.rba_rounds import RBA
from macro_assets.sources.spans import empty_series
from macro_assets.transforms.basics import quarterly_mean
from macro_assets.transforms.registry import sources_behind, with_transforms
from macro_assets.warehouse.layout import Folder

OUTSIDE_COLUMNS = ["source", "forecast_date", "variable", "period", "value"]
_CURVE, _NOWCAST, _MARKET = "market_curve", "cpi_nowcast", "market_shifts"
_GRACE = pd.Timedelta(days=10)
_DATES = ("date", "next_meeting")


@dataclass(frozen=True)
class EditionData:
    series: Mapping[str, pd.Series]
    """These are source series, uncut."""
    cash_rate: CashRate
    curve: Curve | None
    outside: pd.DataFrame
    """These are others' current views, as in `edition_outside_forecasts`."""
    warnings: tuple[str, ...] = ()
    nowcast: pd.Series = field(default_factory=lambda: empty_series(MONTHLY_TRIMMED_MEAN))
    """What the CPI's classes said of the quarter's trimmed mean, in each month."""
    announced: Mapping[str, float] = field(default_factory=dict)
    """The points that announced changes add to the headline CPI, by quarter."""
    cautions: tuple[str, ...] = ()
    """These are the warnings as the brief words them."""
    market: pd.Series | None = None
    """The points by which market prices move the cash rate, by quarter, as at their own date."""

    def forecaster(self, fitted: FittedPool) -> PooledForecaster:
        return fitted.given(self.readings(fitted.lead.data), self.market)

    def readings(self, fit_data: pd.DataFrame) -> list[Reading]:
        """Return all that has come since a fit's data."""
        return [
            *announced_changes(self.announced, fit_data.index[-1]),
            *readings_since(self.series, fit_data, self.cash_rate, self.nowcast),
        ]

    @cached_property
    def ends(self) -> dict[str, pd.Period]:
        """The last period that was observed of each series."""
        ends = {name: each.index[-1] for name, each in self.series.items() if len(each)}
        return ends | {CASH_RATE: self.cash_rate.last_observed}

    @property
    def as_of(self) -> pd.Timestamp:
        ends = self.ends
        return max(ends[name].end_time for name in INDICATORS if name in ends).normalize()

    @property
    def last_whole_quarter(self) -> pd.Period:
        """The last quarter whose CPI and jobs are out, with GDP at most a quarter behind."""
        ends, jobs = self.ends, quarterly_mean(self.series["monthly_unemployment_rate"])
        quarters = pd.period_range(ends["gdp_volume"] - LONGEST_LAG, ends["gdp_volume"] + 1)
        is_whole = quarters.isin(jobs.index) & quarters.isin(self.series["trimmed_mean_qq"].index)
        return quarters[0] + int(is_whole.cumprod().sum()) - 1

    def saw_more_than(self, other: "EditionData") -> bool:
        """Say whether these data have a later figure of any series, or a later decision."""
        theirs = other.ends
        is_later = any(name not in theirs or theirs[name] < end for name, end in self.ends.items())
        return is_later or (
            self.cash_rate.is_decided and other.cash_rate.date < self.cash_rate.date
        )

    def release_day(self, name: str, periods_on: int = 0) -> pd.Timestamp:
        """Return roughly when an indicator's newest figure came out, or when a later one will."""
        end = (self.ends[name] + periods_on).end_time
        return end + pd.Timedelta(days=INDICATORS[name].days_late)

    @cached_property
    def overdue(self) -> list[str]:
        """The indicators whose next figure is usually out before another's newest one."""
        held = [name for name in INDICATORS if name in self.ends]
        observed = [name for name in held if name != CASH_RATE]
        today = max(map(self.release_day, observed))
        return [name for name in held if self.release_day(name, 1) + _GRACE < today]

    def as_on(self, day: pd.Timestamp, origin: pd.Period) -> Self:
        """Leave out what came after that day, but for decisions and what a fit to `origin` has."""

        def seen(name: str, values: pd.Series) -> pd.Series:
            later = values.index[values.index.asfreq("Q") > origin]
            return values.drop([period for period in later if came_out(name, period) > day])

        series = {k: x if k == CASH_RATE else seen(k, x) for k, x in self.series.items()}
        return replace(self, series=series, nowcast=seen(MONTHLY_TRIMMED_MEAN, self.nowcast))

    def transformed(
        self, quarter: pd.Period, names: tuple[str, ...] = INPUTS
    ) -> dict[str, pd.Series]:
        """Return the named series and transforms to a quarter, as a vintage would have them."""
        rates = self.cash_rate.monthly
        months = pd.period_range(rates.index[0], quarter.asfreq("M", "end"))
        known = {**self.series, CASH_RATE: rates.reindex(months).fillna(self.cash_rate.in_force)}
        sources = {x: cut(known.get(x, empty_series(x)), quarter) for x in sources_behind(names)}
        return with_transforms(sources, quarter, only=names)

    def to_tables(self) -> dict[str, pd.DataFrame]:
        series = {**self.series, _NOWCAST: self.nowcast}
        series |= {_CURVE: self.curve.rates} if self.curve else {}
        series |= {} if self.market is None else {_MARKET: self.market}
        about = {
            "cash_rate": {**vars(self.cash_rate), "monthly": None},
            "curve": self.curve and {**vars(self.curve), "rates": None},
            "warnings": self.warnings,
            "cautions": self.cautions,
            "announced": self.announced,
        }
        rows = [series_rows(name, each) for name, each in sorted(series.items()) if len(each)]
        return {
            "_series": pd.concat(rows, ignore_index=True),
            "_outside": self.outside,
            "_about": pd.DataFrame({"json": [json.dumps(about, default=str)]}),
        }

    @classmethod
    def from_tables(cls, table: Callable[[str], pd.DataFrame]) -> Self:
        about, series = json.loads(table("_about")["json"].item()), {}
        for name, rows in table("_series").groupby("name"):
            periods = parse_periods(rows["period"], "Q" if "Q" in rows["period"].iloc[0] else "M")
            series[str(name)] = pd.Series(rows["value"].to_numpy(), periods)
        rate, curve = about["cash_rate"], about["curve"]
        rate |= {name: rate[name] and pd.Timestamp(rate[name]) for name in _DATES}
        rate["assumed_holds"] = tuple(map(pd.Timestamp, rate.get("assumed_holds", ())))
        rate |= {"monthly": series[CASH_RATE], "last_observed": pd.Period(rate["last_observed"])}
        if curve:
            curve |= {"date": curve["date"] and pd.Timestamp(curve["date"])}
            curve = Curve(**curve | {"rates": series.pop(_CURVE)})
        outside = table("_outside").reindex(columns=OUTSIDE_COLUMNS)
        nowcast = series.pop(_NOWCAST, empty_series(MONTHLY_TRIMMED_MEAN))
        warnings, cautions = tuple(about["warnings"]), tuple(about.get("cautions", ()))
        rest = warnings, nowcast, about["announced"], cautions, series.pop(_MARKET, None)
        return cls(series, CashRate(**rate), curve, outside, *rest)


def current_views(
    rows: pd.DataFrame, as_of: pd.Timestamp, coming: NextEvent | None = None
) -> tuple[pd.DataFrame, Findings]:
    """Return each source's newest round of the data's time, and what to say of the others."""
    rows = rows.astype({"forecast_date": "datetime64[us]", "period": str})[OUTSIDE_COLUMNS]
    kept, said = [rows.iloc[:0]], Findings()
    # A round from after the quarter in which the data came out knew far more than they hold.
    too_late = ((as_of.to_period("M") + 1).asfreq("Q") + 1).start_time
    limit = coming.day if coming else too_late
    rows = rows[rows["forecast_date"] < max(limit, too_late)]
    # The survey of the NAIRU and the neutral rate is less frequent than that of forecasts.
    for (source, is_forecast), own in rows.groupby(
        ["source", rows["variable"].isin(list(VARIABLES))]
    ):
        dates, what = own["forecast_date"], "forecasts" if is_forecast else "estimates"
        days = dates.map({x: round_day(x) for x in dates.unique()}) if source == RBA else dates
        agree = dates[(days < limit) & (dates >= as_of - SHELF_LIFE)]
        later = dates[days >= limit]
        made = agree.max() if len(agree) else later.min() if len(later) else dates.max()
        if is_out_of_date(made, as_of):
            said.notices.append(
                f"Left out the {what} of {source} from {made:%B %Y}: they are out of date for "
                f"data that run to {as_of:%B %Y}."
            )
            continue
        if coming and len(later):
            subject = f"the {what} of {source} from {later.min().date()}"
            if agree.empty:
                said.warnings.append(coming.mixed_dates(subject))
                said.cautions.append("Another forecaster's view shown here is newer than our data.")
            else:
                said.notices.append(f"Left out {subject}: the sources lack {coming.name}.")
        # One round's variables may be dated weeks apart.
        own = own[(dates.dt.to_period("Q") == made.to_period("Q")) & (dates <= made)]
        own = own.sort_values("forecast_date", kind="stable")
        kept.append(own.drop_duplicates(["variable", "period"], keep="last"))
    views = pd.concat(kept).sort_values(["source", "variable", "period"], ignore_index=True)
    return views, said


def stored_data(folder: Folder, edition: Edition) -> EditionData:
    return EditionData.from_tables(partial(edition.table, folder))
