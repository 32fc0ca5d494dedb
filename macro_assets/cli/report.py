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
    """Write the HTML report of today's edition, or of a vintage. Nothing is refitted."""
    from macro_assets.brief.report import write_edition_report
    from macro_assets.cli.brief import unapplied_settings
    from macro_assets.editions.snapshot import edition_snapshot
    from macro_assets.registry import load_settings, registry
    from macro_assets.report.overlays import read_overlays

    if output and (output.is_dir() or output.suffix.lower() not in (".html", ".htm")):
        raise InputError(f"--output {output} is not an HTML file. Give a name such as report.html.")
    settings = load_settings(config, warehouse)
    overlays, installed = read_overlays([*settings.report.overlays, *(overlay or ())]), registry()
    with edition_snapshot(warehouse, vintage) as newest:
        published = newest.for_outlook()
        published.fill_in(installed.schema)
        written = write_edition_report(
            published, installed.sections, settings.brief, overlays, output
        )
        for warning in unapplied_settings(published, settings, config):
            say(f"Warning: {warning}", "yellow", stderr=True)
    if published.kind == "simulated":
        say(SIMULATED, "yellow")
    say(f"Report: {written.path}")
    if written.faults:
        causes = "; ".join(f"{fault.section} ({fault.cause})" for fault in written.faults)
        raise MacroError(
            f"The report is written without these sections: {causes}. If the warehouse is from an "
            "older release, `macro run --source kept` brings it up to date."
        )
