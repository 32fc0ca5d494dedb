"""`macro brief`"""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from macro_assets.cli.options import DEFAULT_WAREHOUSE, ConfigOption, VintageOption, WarehouseOption
from macro_assets.cli.output import SIMULATED, say
from macro_assets.common.errors import InputError

if TYPE_CHECKING:
    from macro_assets.editions.snapshot import EditionSnapshot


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
            help="Lead with this case, such as china_slowdown, or with model. Default: the house "
            "view.",
            metavar="NAME",
        ),
    ] = None,
    workbook: Annotated[
        bool, typer.Option("--workbook", help="Write the workbook, under the edition's name.")
    ] = False,
    config: ConfigOption = None,
    warehouse: WarehouseOption = DEFAULT_WAREHOUSE,
) -> None:
    """Write the outlook as a two-page PDF, or as a workbook. Nothing is refitted."""
    from macro_assets.brief.paper import brief_file, reprint_brief, require_story, write_brief
    from macro_assets.brief.workbook import write_brief_workbook
    from macro_assets.editions.edition_status import why_behind
    from macro_assets.editions.snapshot import edition_snapshot
    from macro_assets.registry import load_settings, registry

    if output and (output.is_dir() or output.suffix.lower() not in (".pdf", ".xlsx")):
        raise InputError(
            f"--output {output} is not a PDF file or a workbook. Give a name such as brief.pdf or "
            "brief.xlsx."
        )
    if workbook and output and output.suffix.lower() != ".xlsx":
        raise InputError(f"--workbook contradicts --output {output}. Give a name ending in .xlsx.")
    settings = load_settings(config, warehouse)
    document = settings.brief
    with edition_snapshot(warehouse, vintage) as newest:
        published = newest.for_outlook(edition)
        published.fill_in(registry().schema)
        if workbook or (output and output.suffix.lower() == ".xlsx"):
            if not published.edition:
                raise InputError(
                    "The workbook is of an edition, and this vintage has none. Run `macro "
                    "update`, or use `macro export`."
                )
            story, path = (
                require_story(published, case),
                output or brief_file(published, case, ".xlsx"),
            )
            write_brief_workbook(published, story, document, path)
        else:
            write = write_brief if edition is None else reprint_brief
            path = write(published, output, document, case)
        for warning in unapplied_settings(published, settings, config):
            say(f"Warning: {warning}", "yellow", stderr=True)
        title = published.title
    if published.kind == "simulated":
        say(SIMULATED, "yellow")
    if title:
        say(title, "yellow" if "WITHDRAWN" in title else None)
    if not (edition or vintage) and (standing := why_behind(published.folder)):
        say(f"Warning: {standing}", "yellow", stderr=True)
    say(f"Brief: {path}")


def unapplied_settings(
    published: "EditionSnapshot", settings: Any, config: Path | None
) -> Iterator[str]:
    """Say what the settings ask for that a page of a published edition cannot show."""
    from macro_assets.brief.commentary import left_out
    from macro_assets.common.files import for_shell
    from macro_assets.editions.archive import read_edition
    from macro_assets.editions.data import stored_data
    from macro_assets.editions.settings import stored_cases
    from macro_assets.editions.wording import edition_rows

    yield from filter(None, [left_out(published, settings.brief)])
    if not published.edition or published.edition != published.current_edition:
        return
    differing = []
    if settings.cases and settings.cases != stored_cases(edition_rows(published, "edition_cases")):
        differing.append("[cases]")
    if settings.announced_prices:
        made = stored_data(published.folder, read_edition(published.folder, published.edition))
        differing += [] if made.announced == settings.announced_prices else ["[announced_prices]"]
    if differing:
        update = "update --source kept" + (f" --config {for_shell(config)}" if config else "")
        yield (
            f"Edition {published.edition} was made with other {' and '.join(differing)}, and this "
            f"command cannot apply yours. `{published.folder.command(update)}` makes an edition "
            "that does."
        )
