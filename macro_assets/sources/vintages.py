"""Which vintage the sources support, and what is missing when they do not."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Literal

import pandas as pd

from macro_assets.common.errors import InputError
from macro_assets.sources.assemble import assemble
from macro_assets.sources.catalog import CASH_RATE_SPAN, CASH_RATES, SourceTable
from macro_assets.sources.checks.screening import refuse_suspect_values
from macro_assets.sources.merge import Piece
from macro_assets.sources.merged_series import VintageSeries, merged
from macro_assets.sources.source_contents import SPEC_OF_ID, SourceContents
from macro_assets.sources.spans import missing_periods

Kind = Literal["as_published", "truncated", "simulated"]

EARLIEST_VINTAGE = pd.Period("1995Q3")
"""The expectations models need surveys, the last of which starts in 1994."""
LONGEST_WAIT = 2
"""Quarters by which GDP may be ahead. Beyond that a file is out of date, not awaited."""
_MAY_CEASE = ("weighted_median_yy",)
"""The ABS promises this series only to June 2027, which must not stop the outlook."""
_MOST_UNREAD_NAMED = 5


@dataclass(frozen=True)
class Vintage:
    quarter: pd.Period
    series: Mapping[str, VintageSeries]
    truncated: bool
    notices: tuple[str, ...] = ()

    @property
    def late(self) -> dict[str, VintageSeries]:
        """The required series that end before the quarter. Whatever reads one waits for it."""
        return {each.spec.name: each for each in _faulty(self.series)}


def choose_vintage(contents: SourceContents, asked: pd.Period | None = None) -> Vintage:
    """Return the quarter asked for, or else the newest whose GDP is out."""
    refuse_suspect_values(contents, asked)
    vintage = supported_vintages(contents, asked)[0]
    return replace(vintage, notices=(*vintage.notices, *_idle_sources(contents, vintage)))


def _idle_sources(contents: SourceContents, vintage: Vintage) -> Iterator[str]:
    """Yield a notice for each source without which every series would be just as it is."""
    for number, source in enumerate(contents.sources):
        own = [key for key, found in contents.pieces.items() if _comes_from(found, number)]
        others = {
            key: [piece for piece in found if piece.source != number]
            for key, found in contents.pieces.items()
        }
        without = replace(contents, pieces=others)
        is_idle = all(
            merged(spec, without, vintage.quarter).values.equals(
                merged(spec, contents, vintage.quarter).values
            )
            for spec in (SPEC_OF_ID[key] for key in own)
        )
        is_live = all(file.is_download for file in source.files)
        has_more = any(found.source == number for found in contents.outside)
        if own and is_idle and not is_live and not has_more and (number or source.named_alone):
            yield (
                f"{source.label} changes nothing in {vintage.quarter}: its values are the same as "
                "the other sources', or after the vintage, or overridden by a later source."
            )


def _comes_from(pieces: list[Piece], source: int) -> bool:
    return any(piece.source == source for piece in pieces)


def supported_vintages(contents: SourceContents, asked: pd.Period | None = None) -> list[Vintage]:
    """List the newest vintage, and then earlier ones for as long as any series is late."""
    gdp_end = contents.end_of("gdp_volume")
    if asked is not None and asked < EARLIEST_VINTAGE:
        raise InputError(f"{asked} is too early to estimate: choose {EARLIEST_VINTAGE} or later.")
    if asked is not None and gdp_end is not None and asked > gdp_end:
        raise InputError(
            f"There is no {asked} vintage: GDP in the sources ends in {gdp_end}. Supply the "
            f"National Accounts for {asked} (ABS 5206.0), or choose an earlier --vintage."
        )
    newest = asked or max(gdp_end or EARLIEST_VINTAGE, EARLIEST_VINTAGE)
    series = assemble(contents, newest)
    if not all(_is_only_late(each, series, newest) for each in _faulty(series)):
        unread = [each.notice for each in contents.skipped if each.is_faulty]
        faults = describe_faults(series, newest if gdp_end else None)
        raise InputError("\n".join([faults, *unread[:_MOST_UNREAD_NAMED]]))
    vintages = [Vintage(newest, series, newest != gdp_end)]
    while vintages[-1].late and len(vintages) <= LONGEST_WAIT:
        quarter = vintages[-1].quarter - 1
        vintages.append(Vintage(quarter, assemble(contents, quarter), True))
    return vintages


def _is_only_late(
    series: VintageSeries, others: Mapping[str, VintageSeries], quarter: pd.Period
) -> bool:
    spec, values, span = series.spec, series.values, series.spec.span
    if spec.name in CASH_RATES:
        target, interbank = (others[name].values for name in CASH_RATES)
        values, span = target.combine_first(interbank), CASH_RATE_SPAN
    if values.empty or any(fault.name != "coverage" for fault in series.faults):
        return False
    needed_to = values.index[-1].asfreq("Q") if spec.name in _MAY_CEASE else quarter - LONGEST_WAIT
    return missing_periods(values, span, spec.frequency, needed_to).empty


def _faulty(series: Mapping[str, VintageSeries]) -> list[VintageSeries]:
    return [each for each in series.values() if each.faults]


def _name(table: SourceTable) -> str:
    release = table.release
    publisher = f"{release.publisher} {release.number}".strip()
    return f"table {table.name} of {publisher} ({release.title})"


def describe_faults(series: Mapping[str, VintageSeries], quarter: pd.Period | None) -> str:
    lines = [f"The sources do not support {f'vintage {quarter}' if quarter else 'any vintage'}:"]
    by_table: dict[SourceTable, list[VintageSeries]] = {}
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
    if any(fault.name == "range" for each in series.values() for fault in each.faults):
        lines.append("If a value outside its range is right, run again with --insist.")
    return "\n".join(lines)
