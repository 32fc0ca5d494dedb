"""`macro retire`"""

from typing import Annotated

import typer

from macro_assets.cli.options import DEFAULT_WAREHOUSE, WarehouseOption
from macro_assets.cli.output import say, showing_progress
from macro_assets.warehouse.layout import Folder


def retire(
    variant: Annotated[str, typer.Argument(help="The variant's name in the settings.")],
    warehouse: WarehouseOption = DEFAULT_WAREHOUSE,
) -> None:
    """Stop publishing a variant, in every vintage. Its estimates move to estimates_history."""
    from macro_assets.engine.publishing import retire_variant
    from macro_assets.registry import registry
    from macro_assets.warehouse.connection import require_database

    require_database(folder := Folder(warehouse))
    with showing_progress("Publishing"):
        vintages = retire_variant(folder, variant, registry())
    say(f"Retired {variant} from {', '.join(vintages)}. Its estimates are in estimates_history.")
    say("Take it out of your settings, or the next run will build it again.")
    for vintage in (each for each in vintages if folder.report(each).is_file()):
        say(f"`{folder.command(f'report --vintage {vintage}')}` draws that report without it.")
