"""Everything published after a vintage passes these checks, by whichever route it came."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache

import pandas as pd

from macro_assets.common.errors import InputError
from macro_assets.editions.data_dates import NextEvent, newest_day, next_event
from macro_assets.forecasting.inputs import SPENDING_SERIES
from macro_assets.forecasting.update.indicators import INDICATORS, figures_needed
from macro_assets.report.wording import day_name
from macro_assets.sources import meetings, trimmed_mean
from macro_assets.sources.cash_rate import CashRate, cash_rate_now, last_day
from macro_assets.sources.catalog import BY_NAME, CASH_RATES, CATALOG
from macro_assets.sources.checks.decisions import checked_decisions
from macro_assets.sources.checks.echoes import echo_rows, notice_gaps, typed_pieces
from macro_assets.sources.checks.findings import Findings
from macro_assets.sources.checks.later_values import check_trimmed_mean, check_values
from macro_assets.sources.checks.outside import check_forecasts, checked_curve
from macro_assets.sources.checks.screening import refuse_suspect_values
from macro_assets.sources.decisions import decisions_in
from macro_assets.sources.market_curves import Curve
from macro_assets.sources.merged_series import VintageSeries, merged
from macro_assets.sources.source_contents import SourceContents

FURTHEST = 4
"""Data more than this many quarters after the vintage call for a newer vintage."""
_ALSO_READ = (
    *("trimmed_mean_yy", "trimmed_mean_index", "monthly_cpi_adjusted"),
    *("adult_population", "hours_index", "two_year_yield"),
)


@dataclass(frozen=True)
class LatestData:
    series: Mapping[str, pd.Series]
    """Every indicator is here, even if it is empty. Any other series is here only with values."""
    cash_rate: CashRate
    ends: Mapping[str, pd.Period]
    """This is the last observed period of each indicator that goes past the vintage."""
    as_of: pd.Timestamp
    notices: tuple[str, ...]
    """These say what became of each typed row, and what is missing or left out."""
    warnings: tuple[str, ...] = ()
    """These are doubts about the figures that are used."""
    curve: Curve | None = None
    other_ends: Mapping[str, pd.Period] = field(default_factory=dict)
    """This is the same as `ends`, for the series that are not indicators."""
    next_event: NextEvent | None = None
    cautions: tuple[str, ...] = ()
    """These are the warnings as the brief words them."""


def series_read(also: Collection[str] = ()) -> list[str]:
    names = dict.fromkeys([*INDICATORS, *CASH_RATES, *_ALSO_READ, *SPENDING_SERIES, *also])
    return [name for name in names if name in BY_NAME]


def read_latest(
    contents: SourceContents, vintage: pd.Period, also_read: Collection[str] = ()
) -> LatestData:
    """Return the indicators and any series named in `also_read`, uncut. Raise for a slip."""
    return _read_latest(contents, vintage, tuple(also_read))


@lru_cache(maxsize=1)  # the command and each step ask in turn
def _read_latest(
    contents: SourceContents, vintage: pd.Period, also_read: tuple[str, ...]
) -> LatestData:
    refuse_suspect_values(contents)
    findings = Findings()
    read = {name: _uncut(contents, name, vintage) for name in series_read(also_read)}
    _refuse_far_dates(read, decisions_in(contents.outside), vintage)
    for each in read.values():
        with findings.cautioning(f"{each.spec.description}: a recent figure is unusual."):
            check_values(each, contents, vintage, findings)
    with findings.cautioning("Our newest figures for the trimmed mean do not agree."):
        check_trimmed_mean(read, vintage, findings)
    findings.raise_refusals()
    findings.notices += _echoes(read, contents, vintage)
    for part in read[trimmed_mean.QUARTERLY].parts:
        if part.notes and part.notes[-1].startswith(trimmed_mean.FROM_MONTHS):
            how = part.notes[-1].removeprefix("stand-in: ")
            findings.warnings.append(f"The trimmed mean for {part.values.index[0]} is {how}.")
            findings.cautions.append(f"The newest quarter's trimmed mean is {how}.")

    series = {name: x.values for name, x in read.items() if x.parts or name in INDICATORS}
    target, interbank = (read[name].values for name in CASH_RATES)
    series.pop("interbank_rate", None)
    series["cash_rate_target"] = averages = target.combine_first(interbank)
    with findings.cautioning("Some recent figures are missing from the data behind this edition."):
        notice_gaps(series, vintage, figures_needed, findings)
    last = {name: values.index[-1] for name, values in series.items() if len(values)}
    with findings.cautioning("A recent cash rate decision is of an unusual size or date."):
        decisions = checked_decisions(contents, averages, findings)
    cash_rate, coming = _place_in_time(last, averages, decisions, vintage)
    last["cash_rate_target"], series["cash_rate_target"] = (
        cash_rate.last_observed,
        cash_rate.monthly,
    )
    ends = {name: end for name, end in last.items() if end.asfreq("Q") > vintage}
    as_of = max(last_day(each) for each in (vintage, *ends.values()))
    curve = checked_curve(contents, vintage, cash_rate, as_of, coming and coming.day, findings)
    if coming and curve and curve.date and curve.date >= coming.day:
        findings.warnings.append(coming.mixed_dates(f"a market curve of {curve.date.date()}"))
        findings.cautions.append("The market pricing shown here is newer than our data.")
    with findings.cautioning("A figure or date in another forecaster's view is unusual."):
        check_forecasts(contents, series, as_of, findings)
    findings.raise_refusals()

    if "cash_rate_target" in ends:
        findings.notices += _describe_cash_rate(cash_rate)
    _warn_of_assumed_holds(cash_rate, findings)
    if "gdp_volume" in ends:
        quarter = ends["gdp_volume"]
        findings.notices.append(
            f"With all the National Accounts for {quarter}, `macro run` builds it."
        )
    return LatestData(
        series,
        cash_rate,
        {name: end for name, end in ends.items() if name in INDICATORS},
        as_of,
        tuple(dict.fromkeys(findings.notices)),
        tuple(dict.fromkeys(findings.warnings)),
        curve,
        {name: end for name, end in ends.items() if name not in INDICATORS},
        coming,
        tuple(dict.fromkeys(findings.cautions)),
    )


def _place_in_time(
    last: Mapping[str, pd.Period], averages: pd.Series, decisions: pd.Series, vintage: pd.Period
) -> tuple[CashRate, NextEvent | None]:
    """Data that all end with the vintage are of no particular day, as when they have been cut."""
    ends = {name: end for name, end in last.items() if name in INDICATORS}
    if all(end.asfreq("Q") <= vintage for end in ends.values()):
        return cash_rate_now(averages, decisions), None
    today = max([newest_day(ends), *(decisions.index[-1:] - pd.Timedelta(days=1))])
    cash_rate = cash_rate_now(averages, decisions, today)
    return cash_rate, next_event(ends, today, cash_rate.next_meeting)


def _uncut(contents: SourceContents, name: str, vintage: pd.Period) -> VintageSeries:
    spec = BY_NAME[name]
    if fault := contents.wrong_frequency.get(name):
        raise InputError(fault)
    found = merged(spec, contents, carried=True)
    pieces = contents.pieces.get(spec.series_id, [])
    current = [x for x in pieces if x.values.index[-1].end_time >= vintage.end_time]
    if current and found.values.index[-1].end_time < vintage.end_time:
        # An old file that was given last would hide what the vintage itself knew.
        found = merged(spec, replace(contents, pieces={**contents.pieces, spec.series_id: current}))
    return found


def _refuse_far_dates(
    read: Mapping[str, VintageSeries], decisions: pd.Series, vintage: pd.Period
) -> None:
    ends = {each.spec.description: each.values.index[-1] for each in read.values() if each.parts}
    if len(decisions):
        ends["The cash rate"] = decisions.index[-1].to_period("D")
    for subject, end in ends.items():
        if end.asfreq("Q") > vintage + FURTHEST:
            raise InputError(
                f"{subject} runs to {end}, more than {FURTHEST} quarters after vintage {vintage}. "
                "Correct that date, or build a newer vintage with `macro run`."
            )


def _echoes(
    read: Mapping[str, VintageSeries], contents: SourceContents, vintage: pd.Period
) -> Iterator[str]:
    for spec in CATALOG:
        if spec.name in read:
            yield from echo_rows(read[spec.name], contents, vintage, is_read=True)
            continue
        if fault := contents.wrong_frequency.get(spec.name):
            yield fault
        if typed_pieces(contents, spec.name):
            yield from echo_rows(merged(spec, contents), contents, vintage, is_read=False)


def _describe_cash_rate(rate: CashRate) -> Iterator[str]:
    month = rate.last_observed
    if rate.is_implied:
        yield (
            f"The cash rate of {rate.in_force:.2f}% from {rate.date.date()} is worked out from its "
            f"average of {rate.monthly[month]:.2f}% for {month}. RBA table A2 would confirm it."
        )
    elif not rate.is_exact:
        yield (
            f"The cash rate of {rate.in_force:.2f}% is the average for {month}. If it changed "
            "during that month, add RBA table A2 for the rate in force."
        )


def _warn_of_assumed_holds(rate: CashRate, findings: Findings) -> None:
    if holds := rate.assumed_holds:
        days = " or ".join(str(each.date()) for each in holds)
        findings.warnings.append(
            f"The sources do not say what the RBA decided on {days}, so a hold is assumed. Add "
            f"table F1, or type cash_rate_decision,{meetings.takes_effect(holds[0]).date()},RATE."
        )
        days = " or ".join(map(day_name, holds))
        findings.cautions.append(f"This edition assumes no change in the cash rate on {days}.")
