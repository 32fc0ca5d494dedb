"""`macro report`"""

from pathlib import Path
from typing import Annotated

import typer

from macro_assets.cli.options import DEFAULT_WAREHOUSE, ConfigOption, VintageOption, WarehouseOption
from macro_assets.cli.output import SIMULATED, say
from macro_assets.common.errors import InputError, MacroError


def report(
    vintage: VintageOption = None,
    overlay: Annotated[
        list[Path] | None,
        typer.Option(
            help="A file of series to draw over the estimates, besides those in the settings. "
            "Repeat it for more.",
            metavar="FILE",
        ),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option(help="An .html file to write instead of the warehouse's own.", metavar="FILE"),
    ] = None,
    config: ConfigOption = None,
    warehouse: WarehouseOption = DEFAULT_WAREHOUSE,
) -> None:
    """Write a published vintage's HTML report. Nothing is refitted."""
    from macro_assets.report.overlays import read_overlays
    from macro_assets.report.writing import write_report
    from macro_assets.topics import registry
    from macro_assets.warehouse.snapshot import snapshot

    if output and (output.is_dir() or output.suffix.lower() not in (".html", ".htm")):
        raise InputError(f"--output {output} is not an HTML file. Give a name such as report.html.")
    overlays = read_overlays([*_overlays_in(config), *(overlay or ())])
    with snapshot(warehouse, vintage) as published:
        written = write_report(
            published.fill_in(registry().schema), registry().sections, overlays, output
        )
    if published.kind == "simulated":
        say(SIMULATED, "yellow")
    say(f"Report: {written.path}")
    if written.faults:
        causes = "; ".join(f"{fault.section} ({fault.cause})" for fault in written.faults)
        raise MacroError(
            f"The report is written without these sections: {causes}. If the warehouse is from an "
            "older release, `macro run --source kept` brings it up to date."
        )


def _overlays_in(config: Path | None) -> list[str]:
    if config is None:
        return []
    from macro_assets.topics.settings import load_settings

    return load_settings(config).report.overlays
