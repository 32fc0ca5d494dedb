"""Read one file: open it, find each sheet's layout, and collect the series."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field, replace

from macro_assets.common.errors import InputError
from macro_assets.sources import limits
from macro_assets.sources.files import SourceFile
from macro_assets.sources.readers.blocks import find_blocks
from macro_assets.sources.readers.columns import Wanted
from macro_assets.sources.readers.containers import (
    SizeBudget,
    archive_members,
    nothing_found,
    sheets_of,
)
from macro_assets.sources.readers.numbers import parse_number
from macro_assets.sources.readers.outside.curves import has_forward_rates
from macro_assets.sources.readers.outside.first_prints import is_an_archive, read_first_prints
from macro_assets.sources.readers.outside.layouts import describe_gaps, read_outside_sheet
from macro_assets.sources.readers.padding import without_padding
from macro_assets.sources.readers.periods import REMEDY, parse_period
from macro_assets.sources.readers.relevance import could_be_ours, sheet_could_be_ours
from macro_assets.sources.readers.results import (
    FileContents,
    FileSeries,
    NoTimeSeries,
    OutsideFault,
    OutsideTable,
)
from macro_assets.sources.readers.sdmx import find_sdmx_header, read_sdmx
from macro_assets.sources.readers.sheet import (
    HEADER_SEARCH_ROWS,
    Sheet,
    id_key,
    label_of,
    names_a_catalogue_series,
    spec_of,
    text_of,
)
from macro_assets.sources.readers.tidy import find_tidy_header, read_tidy
from macro_assets.sources.readers.wide import read_block


@dataclass
class _Extras:
    """This collects what reading a file turns up besides its series."""

    notices: list[str] = field(default_factory=list)
    outside: list[OutsideTable] = field(default_factory=list)
    unread: list[str] = field(default_factory=list)
    """These sheets of the workbook in hand are laid out as forecasts, but gave none."""


def read_file(file: SourceFile, wanted: Collection[str] | None = None) -> FileContents:
    """Return every series in the file, or only those with the `wanted` IDs.

    Raises NoTimeSeries for a sound file of another kind, and InputError for a faulty one.
    """
    limits.enforce_size(file.name, len(file.content), limits.FILE_BYTES, "for a file")
    keys = None if wanted is None else {id_key(series_id): series_id for series_id in wanted}
    extras = _Extras()
    series = _read(file.name, file.content, keys, extras, SizeBudget(), depth=0)
    return FileContents(tuple(series), tuple(dict.fromkeys(extras.notices)), tuple(extras.outside))


def describe_skipped(name: str, error: InputError) -> str:
    if isinstance(error, OutsideFault):
        return f"Skipped {error}"
    if isinstance(error, NoTimeSeries):
        return f"Skipped {name}: it holds no time series."
    return f"Skipped {name}: it shows no sign of our series, and could not be read. {error}"


def _read(
    name: str, content: bytes, wanted: Wanted, extras: _Extras, used: SizeBudget, depth: int
) -> list[FileSeries]:
    members = archive_members(name, content, used)
    if members is None:
        return _read_sheets(name, content, wanted, extras)
    limits.enforce_count(name, depth + 1, limits.ZIP_DEPTH, "levels of zips inside zips")
    readings = []
    faults: list[InputError] = []
    for member, unpacked in members:
        try:
            readings.append(_read(member, unpacked, wanted, extras, used, depth + 1))
        except InputError as error:
            if not isinstance(error, NoTimeSeries) and could_be_ours(member, unpacked):
                raise
            faults += [] if isinstance(error, NoTimeSeries) else [error]
            extras.notices.append(describe_skipped(member, error))
    if faults and not readings:
        raise faults[0]
    if not readings:
        raise NoTimeSeries(f"{name} holds no time series in any of its files.")
    return [found for reading in readings for found in reading]


def _read_sheets(name: str, content: bytes, wanted: Wanted, extras: _Extras) -> list[FileSeries]:
    notices = extras.notices
    series: dict[tuple[str, str], tuple[FileSeries, str]] = {}
    has_time_series = False
    unrecognised: InputError | None = None
    tables_before, extras.unread = len(extras.outside), []
    for sheet in sheets_of(name, content):
        if _is_our_export(sheet):
            continue
        try:
            in_sheet = _read_sheet(sheet, wanted, extras)
        except InputError as fault:
            if not isinstance(fault, OutsideFault) and sheet_could_be_ours(sheet):
                raise
            unrecognised = unrecognised or fault
            continue
        if in_sheet is None:
            unrecognised = unrecognised or _unrecognised_layout(sheet) or _undated_column(sheet)
            continue
        has_time_series = True
        if in_sheet and sheet.ends_abruptly:
            notices.append(
                f"{sheet.at(len(sheet.rows) - 1)}: the file ends in a short number with no line "
                "break. Check that it is not a truncated download."
            )
        for found in in_sheet:
            key = (found.series_id, found.frequency)
            joined = _join(*series[key], found, sheet) if key in series else found
            series[key] = (joined, sheet.title)
    if not has_time_series:
        raise unrecognised or nothing_found(name, content)
    if unrecognised:
        notices.append(f"Skipped {unrecognised}")
    notices += describe_gaps(name, extras.outside[tables_before:], extras.unread)
    return [without_padding(found, notices) for found, _ in series.values()]


def _is_our_export(sheet: Sheet) -> bool:
    """Recognise the output of `macro export`, which names series but holds results."""
    headings = sheet.rows[0] if sheet.rows else []
    labels = set(map(label_of, headings))
    is_a_source = find_tidy_header(replace(sheet, rows=[headings])) or any(map(spec_of, headings))
    is_catalogue = {"name", "seriesid", "sourcetable"} <= labels
    is_result = "vintage" in labels and ("kind" in labels or "forecastdate" not in labels)
    return (is_result or is_catalogue) and not is_a_source


def _read_sheet(sheet: Sheet, wanted: Wanted, extras: _Extras) -> list[FileSeries] | None:
    """Return a sheet's wanted series, or None if it has no series, forecasts or curves at all."""
    notices = extras.notices
    if sdmx_header := find_sdmx_header(sheet):
        return read_sdmx(sheet, sdmx_header, wanted, notices)
    if is_an_archive(sheet):
        extras.outside.append(read_first_prints(sheet, notices))
        return []
    if header := find_tidy_header(sheet):
        return read_tidy(sheet, header, wanted, notices)
    if not names_a_catalogue_series(sheet):
        tables = read_outside_sheet(sheet, notices)
        extras.outside += tables or []
        if tables == [] and sheet.title:
            extras.unread.append(sheet.title)
        # F17's forward rates are also ordinary daily series, each under its own ID.
        if tables is not None and not has_forward_rates(sheet):
            return []
    blocks = find_blocks(sheet)
    if not blocks or (not blocks[0].has_ids and _unrecognised_layout(sheet)):
        return None
    return [found for block in blocks for found in read_block(sheet, block, wanted, notices)]


def _join(first: FileSeries, title: str, second: FileSeries, sheet: Sheet) -> FileSeries:
    """Join two columns or sheets with one ID into one series, provided that they agree."""
    spec = spec_of(first.series_id)
    if spec and first.frequency == "annual" != spec.frequency:
        return first  # The World Bank's annual prices come as nominal, then real. Neither is used.
    ours, theirs = first.values.align(second.values, join="inner")
    if (differs := ours != theirs).any():
        period = differs.idxmax()
        other = f" and in sheet {title}" if title != sheet.title else ""
        raise InputError(
            f"{sheet.place}: {first.series_id} appears twice, here{other}, with "
            f"{ours[period]:.10g} and {theirs[period]:.10g} for {period}. "
            "Delete the copy that is not to be used."
        )
    values = first.values.combine_first(second.values).sort_index()
    return replace(first, values=values, places={**second.places, **first.places})


def _unrecognised_layout(sheet: Sheet) -> InputError | None:
    """Return an error if a catalogue ID leads a row of data, since it was meant to be read."""
    for row, cells in enumerate(sheet.rows[:HEADER_SEARCH_ROWS]):
        texts = [text_of(cell) for cell in cells[:20] if cell != ""]
        if len(texts) == 1 and len(words := re.split(r"[\s,;|\"]+", texts[0].strip('"'))) <= 4:
            texts = words
        spec = next(filter(None, map(spec_of, texts[:2])), None)
        if spec and any(parse_number(text) or parse_period(text) for text in texts):
            return sheet.fault(
                row,
                f"{spec.series_id} is here, but not in a layout that can be read. Use one row for "
                "each observation, in three columns headed series_id,period,value.",
            )
    return None


def _undated_column(sheet: Sheet) -> InputError | None:
    for row, cells in enumerate(sheet.rows[:HEADER_SEARCH_ROWS]):
        for column, spec in enumerate(map(spec_of, cells)):
            below = range(row + 1, min(len(sheet.rows), row + HEADER_SEARCH_ROWS))
            if spec and any(parse_number(sheet.cell(at, column)) for at in below):
                return sheet.fault(
                    row,
                    f"{spec.series_id} has numbers under it, but no column of periods. {REMEDY}",
                )
    return None
