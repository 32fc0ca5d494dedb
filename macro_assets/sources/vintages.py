"""Which vintage the sources support, and what is missing when they do not."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import pandas as pd

from macro_assets.common.errors import InputError
from macro_assets.sources.assemble import Holdings, VintageSeries, assemble
from macro_assets.sources.catalog import Table

Kind = Literal["as_published", "truncated", "simulated"]

EARLIEST_VINTAGE = pd.Period("1995Q3")
"""The expectations models need surveys, the last of which starts in 1994."""
LONGEST_WAIT = 2
"""Quarters by which GDP may be ahead. Beyond that a file is out of date, not awaited."""


@dataclass(frozen=True)
class Vintage:
    quarter: pd.Period
    series: Mapping[str, VintageSeries]
    truncated: bool
    notices: tuple[str, ...] = ()


def choose_vintage(holdings: Holdings, asked: pd.Period | None = None) -> Vintage:
    """The quarter asked for, or else the newest that every required series covers."""
    gdp_end = holdings.end_of("gdp_volume")
    if asked is not None and asked < EARLIEST_VINTAGE:
        raise InputError(f"{asked} is too early to estimate: choose {EARLIEST_VINTAGE} or later.")
    if asked is not None and gdp_end is not None and asked > gdp_end:
        raise InputError(
            f"There is no {asked} vintage: GDP in the sources ends in {gdp_end}. Supply the "
            f"National Accounts for {asked} (ABS 5206.0), or choose an earlier --vintage."
        )
    newest = asked or max(gdp_end or EARLIEST_VINTAGE, EARLIEST_VINTAGE)
    at_newest = assemble(holdings, newest)
    if not _faulty(at_newest):
        return Vintage(newest, at_newest, newest != gdp_end)
    for back in range(1, 1 + (LONGEST_WAIT if asked is None else 0)):
        series = assemble(holdings, newest - back)
        late_only = all(
            fault.name == "coverage" for each in _faulty(at_newest) for fault in each.faults
        )
        if late_only and not _faulty(series):
            awaited = dict.fromkeys(_name(each.spec.table) for each in _faulty(at_newest))
            notice = (
                f"GDP reaches {newest}, but that vintage is waiting for {'; '.join(awaited)}. "
                f"Using {newest - back}."
            )
            return Vintage(newest - back, series, True, (notice,))
    raise InputError(describe_faults(at_newest, newest if gdp_end else None))


def _faulty(series: Mapping[str, VintageSeries]) -> list[VintageSeries]:
    return [each for each in series.values() if each.faults]


def _name(table: Table) -> str:
    release = table.release
    publisher = f"{release.publisher} {release.number}".strip()
    return f"table {table.name} of {publisher} ({release.title})"


def describe_faults(series: Mapping[str, VintageSeries], quarter: pd.Period | None) -> str:
    lines = [f"The sources do not support {f'vintage {quarter}' if quarter else 'any vintage'}:"]
    by_table: dict[Table, list[VintageSeries]] = {}
    for each in _faulty(series):
        by_table.setdefault(each.spec.table, []).append(each)
    for table, members in by_table.items():
        for each in members:
            files = ", ".join(dict.fromkeys(part.file for part in each.parts))
            wrong_frequency = [fault for fault in each.faults if fault.name == "frequency"]
            details = "; ".join(fault.detail for fault in wrong_frequency or each.faults)
            origin = f" [read from {files}]" if files else ""
            subject = f"{each.spec.series_id} ({each.spec.description})"
            lines.append(f"  {'' if subject in details else subject + ' '}{details}{origin}")
        lines.append(f"    Download {_name(table)}.")
    lines.append("Put the tables in the source folder, or supply series in a tidy CSV.")
    return "\n".join(lines)
