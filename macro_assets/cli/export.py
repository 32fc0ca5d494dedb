"""`macro export`"""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from macro_assets import __version__
from macro_assets.cli.options import DEFAULT_WAREHOUSE, VintageOption, WarehouseOption
from macro_assets.cli.output import SIMULATED, say
from macro_assets.common.errors import InputError

if TYPE_CHECKING:
    from macro_assets.editions.snapshot import EditionSnapshot

_MOST_WANTED = (
    "current_outlook",
    "headline",
    "estimates",
    "parameters",
    "scenarios",
    "scenario_outcomes",
)


class FileFormat(StrEnum):
    xlsx = "xlsx"
    csv = "csv"
    parquet = "parquet"


def export(
    kind: Annotated[
        FileFormat | None,
        typer.Option("--format", help="Default: that of --output's suffix, or else xlsx."),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option(help="A file, or a folder to write in. Default: the warehouse's exports/."),
    ] = None,
    table: Annotated[
        list[str] | None, typer.Option(help="Only this table or view. Repeat it for more.")
    ] = None,
    vintage: VintageOption = None,
    all_vintages: Annotated[
        bool, typer.Option("--all-vintages", help="Every vintage, not only one.")
    ] = False,
    warehouse: WarehouseOption = DEFAULT_WAREHOUSE,
) -> None:
    """Write published tables to an Excel workbook, CSV files or Parquet files."""
    from macro_assets.brief.sheets import front_sheets
    from macro_assets.editions.snapshot import edition_snapshot
    from macro_assets.registry import registry
    from macro_assets.warehouse.export import describe_columns, gather, write_files

    if vintage and all_vintages:
        raise InputError("--vintage and --all-vintages contradict each other. Give one.")
    suffix = f".{_format(kind, output)}"
    with edition_snapshot(warehouse, vintage) as newest:
        published = newest.for_outlook()
        tables = gather(published, table or (), all_vintages, _MOST_WANTED)
        columns, about = describe_columns(published), _about(published, all_vintages)
        has_front = suffix == ".xlsx" and not table
        front = front_sheets(published.fill_in(registry().schema)) if has_front else []
    simulated = published.kind == "simulated"
    stale = [name for name, rows in tables.items() if "stale" in rows and rows["stale"].any()]
    warnings = (
        [f"Some rows are stale in: {', '.join(stale)}. See their stale column."] if stale else []
    )
    name = ("all_vintages" if all_vintages else published.vintage) + (
        "_simulated" if simulated else ""
    )
    target = output or warehouse / "exports"
    if suffix == ".xlsx":
        from macro_assets.warehouse.workbook import write_workbook

        target = target if target.suffix.lower() == suffix else target / f"{name}{suffix}"
        sheets = tables | {"columns": columns[columns["table"].isin(list(tables))]}
        write_workbook(sheets, [*about, *warnings], target, SIMULATED if simulated else "", front)
    else:
        target = output or target / name
        write_files(tables, target, suffix)
    for warning in [SIMULATED, *warnings] if simulated else warnings:
        say(warning, "yellow")
    say(f"Exported {len(tables)} table{'s' if len(tables) > 1 else ''} to {target}")


def _format(asked: FileFormat | None, output: Path | None) -> FileFormat:
    suffix = output.suffix.lower()[1:] if output and not output.is_dir() else ""
    named = FileFormat.__members__.get(suffix)
    if asked and named and asked != named:
        raise InputError(f"--format {asked} does not match {output}. Change one of them.")
    if suffix and not named and not asked:
        raise InputError(
            f"{output} names no format that can be exported. End it in .xlsx, .csv or .parquet; "
            "or, if it is a folder, add --format."
        )
    return asked or named or FileFormat.xlsx


def _about(published: "EditionSnapshot", all_vintages: bool) -> list[str]:
    vintages = published.sql("SELECT * FROM vintages ORDER BY vintage")
    return [
        SIMULATED if published.kind == "simulated" else "Australian macro estimates",
        *([f"{published.title}."] if published.edition else []),
        *(
            f"Vintage {row.vintage} ({row.kind.replace('_', ' ')}), last changed "
            f"{row.published_at:%Y-%m-%d %H:%M} UTC."
            for row in vintages.itertuples()
            if all_vintages or row.vintage == published.vintage
        ),
        *(
            ["A model that waits for data is shown at its newest vintage."]
            if published.waiting
            else []
        ),
        "Intervals (hdi_low to hdi_high) are 90% highest density intervals.",
        "Scenarios are not forecasts.",
        "The sheets after this one are the warehouse's tables. The last, columns, explains them.",
        f"Exported by macro_assets {__version__}.",
    ]
