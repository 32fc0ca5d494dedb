"""Say what became of each typed row: used beside the figure before it, or why it was not."""

from collections.abc import Callable, Iterator, Mapping

import pandas as pd

from macro_assets.sources.catalog import BY_NAME
from macro_assets.sources.checks.findings import Findings, figure
from macro_assets.sources.merge import Piece
from macro_assets.sources.merged_series import VintageSeries
from macro_assets.sources.source_contents import SourceContents
from macro_assets.sources.spans import describe_periods

_MOST_SHOWN = 12
_MONTHS_MISSING_TO_WARN = 3
NOT_USED = "is not used"
UNREAD = " No update reads this series: it counts only in a vintage that `macro run` builds."
_TO_OVERRIDE = " (to override it, give this file as the last --source)"


def typed_pieces(contents: SourceContents, name: str) -> list[Piece]:
    spec = BY_NAME[name]
    held = (*contents.pieces.get(spec.series_id, []), *contents.pieces.get(spec.stand_in or "", []))
    return [piece for piece in reversed(held) if piece.typed and not piece.downloaded]


def echo_rows(
    series: VintageSeries, contents: SourceContents, vintage: pd.Period, is_read: bool
) -> Iterator[str]:
    """Yield a notice for each typed file of a series. A long table shows only what is new in it."""
    pieces = typed_pieces(contents, series.spec.name)
    for piece in pieces:
        if any(each.file == piece.file and each.source > piece.source for each in pieces):
            continue  # the file has since been edited
        periods = piece.values.index
        if len(periods) > _MOST_SHOWN:
            edited = [change.period for change in series.changes if change.edit is piece]
            is_newest = periods[-1] >= series.values.index[-1] and periods[-1].asfreq("Q") > vintage
            periods = sorted({*edited, *(periods[-1:] if is_read and is_newest else [])})
        if not len(periods):
            continue
        rows = "; ".join(_describe_row(series, piece, period) for period in periods[-_MOST_SHOWN:])
        if len(periods) > _MOST_SHOWN:
            rows += f"; and {len(periods) - _MOST_SHOWN} earlier changes"
        place = piece.place_of(periods[0]) if len(periods) == 1 else piece.file
        yield f"{series.spec.description} ({place}): {rows}.{'' if is_read else UNREAD}"


def _describe_row(series: VintageSeries, piece: Piece, period: pd.Period) -> str:
    values, row = series.values, f"{period} {figure(piece.values[period])}"
    part = next((part for part in series.parts if period in part.values.index), None)
    if part is None:
        return f"{row} {NOT_USED}, as {series.parts[-1].file} takes precedence{_TO_OVERRIDE}"
    if part.sha256 != piece.sha256:
        if values[period] == piece.values[period]:
            return f"{row}, as in {part.file}"
        return f"{row} {NOT_USED}, as {part.file} has {figure(values[period])}{_TO_OVERRIDE}"
    change = next((change for change in series.changes if change.period == period), None)
    if change and change.old is not None:
        return f"{period} {figure(change.old)} → {figure(change.new)}"
    if change is None and any(note.startswith("edit") for note in part.notes):
        return f"{row}, as it was"
    at = values.index.get_loc(period)
    return f"{row}, after {figure(values.iloc[at - 1])} in {values.index[at - 1]}" if at else row


def notice_gaps(
    series: Mapping[str, pd.Series],
    vintage: pd.Period,
    figures_needed: Callable[[str, pd.Period], list[tuple[str, pd.Period]]],
    findings: Findings,
) -> None:
    """Name the periods that are skipped, and the figures that cannot count without them."""
    for name, values in series.items():
        later = values.index[values.index.asfreq("Q") > vintage]
        if later.empty:
            continue
        subject = BY_NAME[name].description
        first = values.index[max(values.index.get_loc(later[0]) - 1, 0)]
        missing = pd.period_range(first, later[-1]).difference(values.index)
        if len(missing):
            months = len(missing) * (1 if missing.freqstr == "M" else 3)
            said = findings.warnings if months >= _MONTHS_MISSING_TO_WARN else findings.notices
            said.append(
                f"{subject} runs to {later[-1]}, but {describe_periods(missing)} is missing. Add "
                "it, or check the date."
            )
        for period in later:
            lacking = [
                f"{BY_NAME[other].description} for {needed}"
                for other, needed in figures_needed(name, period)
                if needed not in series[other].index
            ]
            if lacking:
                findings.notices.append(
                    f"{subject} for {period} cannot count without {' and '.join(lacking)}."
                )
