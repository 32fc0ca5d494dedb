"""`macro brief`"""

from pathlib import Path
from typing import Annotated

import typer

from macro_assets.cli.options import DEFAULT_WAREHOUSE, VintageOption, WarehouseOption
from macro_assets.cli.output import SIMULATED, say
from macro_assets.common.errors import InputError


def brief(
    vintage: VintageOption = None,
    output: Annotated[
        Path | None,
        typer.Option(help="A .pdf file to write instead of the warehouse's own.", metavar="FILE"),
    ] = None,
    warehouse: WarehouseOption = DEFAULT_WAREHOUSE,
) -> None:
    """Write the outlook as a two-page PDF. Nothing is refitted."""
    from macro_assets.topics.brief.paper import write_brief
    from macro_assets.warehouse.snapshot import snapshot

    if output and (output.is_dir() or output.suffix.lower() != ".pdf"):
        raise InputError(f"--output {output} is not a PDF file. Give a name such as brief.pdf.")
    with snapshot(warehouse, vintage) as published:
        path = write_brief(published, output)
    if published.kind == "simulated":
        say(SIMULATED, "yellow")
    say(f"Brief: {path}")
