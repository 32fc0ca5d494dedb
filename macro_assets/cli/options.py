"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

DEFAULT_WAREHOUSE = Path("data_warehouse")

WarehouseOption = Annotated[
    Path,
    typer.Option("--warehouse", envvar="MACRO_WAREHOUSE", help="The folder that holds the results."),
]
VintageOption = Annotated[
    str | None,
    typer.Option("--vintage", help="A National Accounts quarter, such as 2025Q4. Default: newest."),
]
ConfigOption = Annotated[
    Path | None, typer.Option("--config", envvar="MACRO_CONFIG", help="A TOML file of settings.")
]
