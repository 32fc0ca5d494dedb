"""`macro inspect` shows what is read from a file, before any merging."""

import csv
import io
import sys
from collections.abc import Iterator, Sequence
from difflib import get_close_matches
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from macro_assets.cli.options import DEFAULT_WAREHOUSE, WarehouseOption
from macro_assets.common.errors import InputError
from macro_assets.common.text import spreadsheet_safe
from macro_assets.sources.catalog import BY_ID

if TYPE_CHECKING:
    from macro_assets.sources.files import SourceFile
    from macro_assets.sources.readers import FileContents, FileSeries


def inspect_file(
    file: Annotated[Path, typer.Argument(help="A workbook, CSV file or zip.", metavar="FILE")],
    series: Annotated[
        str | None,
        typer.Option(help="Only this series: its ID, or its name in the catalogue.", metavar="ID"),
    ] = None,
    warehouse: WarehouseOption = DEFAULT_WAREHOUSE,
) -> None:
    """Show what is read from a file, as series_id,period,value.

    Forecasts and market curves have columns of their own, and --series then takes a variable.
    """
    from macro_assets.sources.folder import gather_path
    from macro_assets.sources.readers import read_file

    if file.is_dir():
        raise InputError(f"{file} is a folder. Name one file in it.")
    [source], _ = gather_path(file)
    wanted = None if series is None else _series_id(series)
    reading = read_file(source, None if wanted is None else [wanted])
    if not reading.series and reading.outside:
        return _show_outside(source, reading, series)
    if not reading.series:
        raise _nothing_to_show(source, wanted, reading.notices)

    for notice in (*reading.notices, *_warnings(reading.series), *_also_held(reading)):
        typer.echo(notice, err=True)
    print("series_id,period,value")
    for found in sorted(reading.series, key=lambda found: found.series_id.casefold()):
        print(_lines_of(found), end="")
    return None


def _lines_of(found: "FileSeries") -> str:
    """Format a series as CSV. Only its ID can need quotes, so that is written once."""
    csv.writer(cell := io.StringIO(), lineterminator="").writerow(
        [spreadsheet_safe(found.series_id)]
    )
    name, periods = cell.getvalue(), found.values.index.astype(str).tolist()
    pairs = zip(periods, found.values.tolist(), strict=True)
    return "".join(f"{name},{period},{repr(x).removesuffix('.0')}\n" for period, x in pairs)


def _also_held(reading: "FileContents") -> Iterator[str]:
    for file, kind in dict.fromkeys((table.file, table.kind) for table in reading.outside):
        if kind != "history":
            yield f"{file} is also read as {kind}. Show them with --series {kind}."


def _show_outside(source: "SourceFile", reading: "FileContents", asked: str | None) -> None:
    """Print the file's forecasts, or else its curves, in a layout that is itself a valid source."""
    from macro_assets.sources.outside import OutsideFile, combine, first_prints_in

    found = [OutsideFile(table, source.sha256, 0) for table in reading.outside]
    outside = combine(found)
    tables = {"forecasts": outside.forecasts, "curves": outside.curves, "history": outside.history}
    tables["first_prints"] = first_prints_in(found)
    tables |= {each.kind: each.rows for each in reading.outside if each.kind == "cpi_weights"}
    held = {kind: rows for kind, rows in tables.items() if len(rows)}
    choices = dict(held)
    for variable, rows in outside.forecasts.groupby("variable"):
        choices[str(variable)] = rows
    choice = next(iter(held), "") if asked is None else asked.strip().lower()
    if choice not in choices:
        raise InputError(
            " ".join([f"{source.name} has no {choice or 'values'!r}.", *outside.notices])
            + f" It holds {', '.join(choices) or 'nothing else'}."
        )
    others = [f"It also holds {kind}: add --series {kind}." for kind in held if kind != choice]
    for notice in (*reading.notices, *outside.notices, *(others if asked is None else [])):
        typer.echo(notice, err=True)
    rows = choices[choice].drop(columns=["file", "sha256", "note", "place"], errors="ignore")
    if choice == "curves":
        rows = rows.rename(columns={"value": "implied_rate"})
    elif choice in ("history", "first_prints"):
        rows = rows.drop(columns="source")  # so that it cannot be read back as forecasts
    elif choice == "cpi_weights":
        rows = rows.assign(name=rows["name"].map(spreadsheet_safe))
    else:
        rows = rows.assign(source=rows["source"].map(spreadsheet_safe))
    rows.to_csv(sys.stdout, index=False, lineterminator="\n", float_format="%.10g")


def _series_id(asked: str) -> str:
    from macro_assets.sources.readers.ids import id_of_name

    return id_of_name(asked.strip(), is_under_series_id=True)


def _warnings(series: Sequence["FileSeries"]) -> Iterator[str]:
    from macro_assets.sources.checks.ranges import describe_unit_jump
    from macro_assets.sources.source_contents import describe_wrong_frequency

    files: dict[str, list[str]] = {}
    for found in series:
        files.setdefault(found.series_id, []).append(found.file)
        if spec := BY_ID.get(found.series_id):
            if wrong := describe_wrong_frequency(spec, found):
                yield wrong
            if jump := describe_unit_jump(spec, found.values):
                yield f"{found.file}: {jump}"
    if repeated := [series_id for series_id, names in files.items() if len(names) > 1]:
        others = f", as are {len(repeated) - 1} other series" if len(repeated) > 1 else ""
        sources = ", ".join(files[repeated[0]])
        yield f"{repeated[0]} is listed more than once (from {sources}){others}."


def _nothing_to_show(
    source: "SourceFile", wanted: str | None, notices: Sequence[str]
) -> InputError:
    from macro_assets.sources.readers import read_file

    if wanted is None and notices:
        return InputError("\n".join([f"Nothing was read from {source.name}.", *notices]))
    if wanted is None:
        return InputError(f"{source.name} has headings but no values. Check that it is complete.")
    try:
        held = list(dict.fromkeys(found.series_id for found in read_file(source).series))
    except InputError:
        held = []  # A fault in another series is not what was asked about.
    names = [BY_ID[series_id].name for series_id in held if series_id in BY_ID]
    spellings = {spelling.lower(): spelling for spelling in (*names, *held)}
    near = [spellings[match] for match in get_close_matches(wanted.lower(), spellings, 3, 0.7)]
    advice = "Leave out --series to list what it has."
    if spec := BY_ID.get(wanted.upper(), BY_ID.get(wanted)):
        advice = f"It is published in {spec.table.release.publisher} table {spec.table.name}."
    elif near:
        advice = f"Did you mean {' or '.join(near)}?"
    return InputError(f"{source.name} has no values for {wanted!r}. {advice}")
