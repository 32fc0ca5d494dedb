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
    edition: Annotated[
        int | None, typer.Option(help="Reprint this edition as it stood.", metavar="N")
    ] = None,
    warehouse: WarehouseOption = DEFAULT_WAREHOUSE,
) -> None:
    """Write the outlook as a two-page PDF. Nothing is refitted."""
    from macro_assets.topics.brief.paper import reprint_brief, write_brief
    from macro_assets.topics.edition.standing import why_behind
    from macro_assets.warehouse.snapshot import snapshot

    if output and (output.is_dir() or output.suffix.lower() != ".pdf"):
        raise InputError(f"--output {output} is not a PDF file. Give a name such as brief.pdf.")
    with snapshot(warehouse, vintage) as newest:
        published = newest.for_outlook(edition)
        path = (write_brief if edition is None else reprint_brief)(published, output)
        title = published.edition and published.edition_title
    if published.kind == "simulated":
        say(SIMULATED, "yellow")
    if title:
        say(title, "yellow" if "WITHDRAWN" in title else None)
    if not (edition or vintage) and (standing := why_behind(published.folder)):
        say(f"Warning: {standing}", "yellow", stderr=True)
    say(f"Brief: {path}")
