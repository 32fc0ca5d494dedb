"""`macro brief`"""

from pathlib import Path
from typing import Annotated

import typer

from macro_assets.cli.options import DEFAULT_WAREHOUSE, ConfigOption, VintageOption, WarehouseOption
from macro_assets.cli.output import SIMULATED, say
from macro_assets.common.errors import InputError


def brief(
    vintage: VintageOption = None,
    output: Annotated[
        Path | None,
        typer.Option(
            help="A .pdf or .xlsx file to write instead of the warehouse's own.", metavar="FILE"
        ),
    ] = None,
    edition: Annotated[
        int | None, typer.Option(help="Reprint this edition as it stood.", metavar="N")
    ] = None,
    case: Annotated[
        str | None,
        typer.Option(
            help="Lead with this case, or with model. Default: the house view.", metavar="NAME"
        ),
    ] = None,
    config: ConfigOption = None,
    warehouse: WarehouseOption = DEFAULT_WAREHOUSE,
) -> None:
    """Write the outlook as a two-page PDF, or as a workbook. Nothing is refitted."""
    from macro_assets.brief.paper import reprint_brief, require_story, write_brief
    from macro_assets.brief.workbook import write_brief_workbook
    from macro_assets.editions.edition_status import why_behind
    from macro_assets.editions.snapshot import edition_snapshot
    from macro_assets.registry import load_settings, registry

    if output and (output.is_dir() or output.suffix.lower() not in (".pdf", ".xlsx")):
        raise InputError(
            f"--output {output} is not a PDF file or a workbook. Give a name such as brief.pdf or "
            "brief.xlsx."
        )
    document = load_settings(config, warehouse).brief
    with edition_snapshot(warehouse, vintage) as newest:
        published = newest.for_outlook(edition)
        published.fill_in(registry().schema)
        if output and output.suffix.lower() == ".xlsx":
            if not published.edition:
                raise InputError(
                    "The workbook is of an edition, and this vintage has none. Run `macro "
                    "update`, or use `macro export`."
                )
            write_brief_workbook(
                published, require_story(published, case), document, path := output
            )
        else:
            path = (write_brief if edition is None else reprint_brief)(
                published, output, document, case
            )
        title = published.title
    if published.kind == "simulated":
        say(SIMULATED, "yellow")
    if title:
        say(title, "yellow" if "WITHDRAWN" in title else None)
    if not (edition or vintage) and (standing := why_behind(published.folder)):
        say(f"Warning: {standing}", "yellow", stderr=True)
    say(f"Brief: {path}")
