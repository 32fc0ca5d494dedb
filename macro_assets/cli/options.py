"""Several commands share these options."""

from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperOption

DEFAULT_WAREHOUSE = Path("data_warehouse")

WarehouseOption = Annotated[
    Path,
    typer.Option(
        "--warehouse", envvar="MACRO_WAREHOUSE", help="The folder that holds the results."
    ),
]
VintageOption = Annotated[
    str | None,
    typer.Option(
        "--vintage", help="A National Accounts quarter: 2025Q4, 2025-12 or Dec-25. Default: newest."
    ),
]
ConfigOption = Annotated[
    Path | None,
    typer.Option(
        "--config",
        envvar="MACRO_CONFIG",
        help="A TOML file of settings. Default: macro.toml in the warehouse, if it is there.",
    ),
]
SourcesOption = Annotated[
    list[str] | None,
    typer.Option(
        "--source",
        help="live (the default), demo, kept (the vintage's stored files), live:RELEASE, or a file "
        "or folder. Repeat it to lay one over another: the later wins.",
    ),
]
OnlyOption = Annotated[
    list[str] | None, typer.Option("--only", help="{parts}, or an asset. What it needs is run too.")
]
ForceOption = Annotated[
    bool,
    typer.Option("--force", help="Let data cut from a later release replace as-published data."),
]
InsistOption = Annotated[
    bool,
    typer.Option("--insist", help="Use values that look implausible. The checks record it."),
]


def warehouse_for(warehouse: Path, sources: list[str] | None) -> Path:
    """Return the warehouse to use: simulated results get their own unless another is named."""
    is_demo = "demo" in (sources or ())
    return warehouse / "demo" if is_demo and warehouse == DEFAULT_WAREHOUSE else warehouse


class ListingParts(TyperCommand):
    """This command lists the parts for `--only` only in its help, as that imports every topic."""

    def format_help(self, ctx: Any, formatter: Any) -> None:
        from macro_assets.orchestration.installed import REGISTRY

        for option in self.params:
            if isinstance(option, TyperOption) and option.help:
                option.help = option.help.replace("{parts}", ", ".join(REGISTRY.parts))
        super().format_help(ctx, formatter)
