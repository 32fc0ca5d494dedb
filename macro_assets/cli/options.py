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
        help="Where the data come from: a file or folder, live (download them, the default), "
        "live:RELEASE (download one release), demo (a simulated economy) or kept (the files that "
        "were last used). Repeat it for several. Where they overlap, the later one wins.",
    ),
]
OnlyOption = Annotated[
    list[str] | None,
    typer.Option(
        "--only", help="Build only this, and what it needs: {parts}, or the name of an asset."
    ),
]
ForceOption = Annotated[
    bool,
    typer.Option(
        "--force",
        help="Rebuild an old quarter from today's revised data, even though it was built from the "
        "data of its day.",
    ),
]
InsistOption = Annotated[
    bool,
    typer.Option("--insist", help="Use figures that look implausible. The brief warns of them."),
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
