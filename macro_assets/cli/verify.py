"""`macro verify`"""

from typing import Annotated

import typer

from macro_assets.cli.options import DEFAULT_WAREHOUSE, WarehouseOption
from macro_assets.cli.output import SIMULATED, say, showing_progress
from macro_assets.warehouse.layout import Folder


def verify(
    withdraw_lost: Annotated[
        bool,
        typer.Option(
            "--withdraw-lost",
            help="Stop publishing results whose files are damaged and cannot be rebuilt.",
        ),
    ] = False,
    warehouse: WarehouseOption = DEFAULT_WAREHOUSE,
) -> None:
    """Check every stored file against its checksum, and rebuild macro.duckdb from them."""
    from macro_assets.editions.archive import current_edition
    from macro_assets.editions.edition_status import outputs_behind
    from macro_assets.registry import registry
    from macro_assets.warehouse.verify import verify as verify_folder

    folder = Folder(warehouse)
    with showing_progress():
        found = verify_folder(folder, registry().schema, withdraw_lost)
    if folder.is_simulated():
        say(SIMULATED, "yellow")
    for line in found.mended:
        say(line)
    say(f"Checked {found.checked} files{'' if found.damage else ': all are whole'}.")
    say(f"Rebuilt {folder.database}." if found.rebuilt else f"Left {folder.database} as it was.")
    if not found.damage and (edition := current_edition(folder)):
        for line in outputs_behind(folder, edition):
            say(line, "yellow")
    for line in found.damage:
        say(f"Error: {line}", "red", stderr=True)
    if found.damage:
        raise typer.Exit(1)
