"""The series that an update reads, uncut and checked."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import pandas as pd

from macro_assets.common.errors import InputError
from macro_assets.forecasting.update.cash_rate import CashRate, cash_rate_now
from macro_assets.forecasting.update.readings import INDICATORS
from macro_assets.sources import spans
from macro_assets.sources.assemble import VintageSeries, find_suspect_values, merged
from macro_assets.sources.catalog import BY_NAME
from macro_assets.sources.decisions import decisions_in
from macro_assets.sources.holdings import Holdings
from macro_assets.sources.vintages import HOW_TO_INSIST, refuse_suspect_values

FURTHEST = 4
"""Quarters after the vintage. Beyond that the parameters need refitting too."""


@dataclass(frozen=True)
class LatestData:
    series: Mapping[str, pd.Series]
    cash_rate: CashRate
    ends: Mapping[str, pd.Period]
    """The last period of each series that goes past the vintage."""
    as_of: pd.Timestamp
    notices: tuple[str, ...]


def read_latest(holdings: Holdings, vintage: pd.Period) -> LatestData:
    refuse_suspect_values(holdings)
    series = {name: _checked(holdings, name, vintage) for name in (*INDICATORS, "interbank_rate")}
    averages = series["cash_rate_target"].combine_first(series.pop("interbank_rate"))
    cash_rate = cash_rate_now(averages, decisions_in(holdings.outside))
    series["cash_rate_target"] = cash_rate.monthly
    last = {name: each.index[-1] for name, each in series.items() if len(each)}
    ends = {name: end for name, end in last.items() if end.asfreq("Q") > vintage}
    for name, end in ends.items():
        if end.asfreq("Q") > vintage + FURTHEST:
            raise InputError(
                f"{BY_NAME[name].description} runs to {end}, more than {FURTHEST} quarters after "
                f"vintage {vintage}. Correct that date, or build a newer vintage with `macro run`."
            )
    as_of = max(each.end_time for each in (vintage, *ends.values())).normalize()
    notices = []
    if cash_rate.may_straddle_a_decision and "cash_rate_target" in ends:
        notices.append(
            f"The cash rate of {cash_rate.in_force:.2f}% is the average for {averages.index[-1]}. "
            "If it changed during that month, add RBA table A2 for the rate in force."
        )
    if "gdp_volume" in ends:
        notices.append(
            f"GDP for {ends['gdp_volume']} is out. Once the Modellers' Database is too, "
            "`macro run` builds that vintage, with its revisions."
        )
    return LatestData(series, cash_rate, ends, as_of, tuple(notices))


def _checked(holdings: Holdings, name: str, vintage: pd.Period) -> pd.Series:
    """A run only warns of a slip in an optional series, or after its vintage. Here it matters."""
    spec = BY_NAME[name]
    if fault := holdings.wrong_frequency.get(name):
        raise InputError(fault)
    found = merged(spec, holdings, carried=True)
    if found.parts and found.values.index[-1].end_time < vintage.end_time:
        # An old file that was given last would hide what the vintage itself knew.
        pieces = holdings.pieces.get(spec.series_id, [])
        current = [x for x in pieces if x.values.index[-1].end_time >= vintage.end_time]
        found = merged(spec, replace(holdings, pieces={**holdings.pieces, spec.series_id: current}))
    parts = [
        part
        for part in found.parts
        if part.values.index[-1].asfreq("Q") > vintage
        and not holdings.sources[part.source].insisted
    ]
    faults = [
        doubt.text
        for doubt in find_suspect_values(holdings)[name]
        if doubt.since.asfreq("Q") > vintage
        and any(part.source == doubt.source and part.typed for part in parts)
    ]
    in_range = spans.range_check(spec, VintageSeries(spec, parts).values)
    if not in_range.passed:
        faults.append(f"{spec.series_id} ({spec.description}) {in_range.detail}")
    if spec.is_level and (found.values <= 0).any():
        raise InputError(f"{spec.series_id} ({spec.description}) must be above zero. Correct it.")
    if faults:
        raise InputError("\n".join([*faults, HOW_TO_INSIST]))
    return found.values
