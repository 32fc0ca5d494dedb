"""`macro worker`"""

import os
import socket
from importlib import resources
from pathlib import Path
from typing import Annotated

import typer

from macro_assets.cli.options import DEFAULT_WAREHOUSE, ConfigOption, WarehouseOption
from macro_assets.cli.output import say
from macro_assets.common.errors import InputError
from macro_assets.warehouse.layout import Folder


def worker(
    runs: Annotated[int, typer.Option(min=1, help="How many runs it takes at once.")] = 1,
    template: Annotated[
        bool, typer.Option("--template", help="Print the cluster's dagster.yaml, and stop.")
    ] = False,
    config: ConfigOption = None,
    warehouse: WarehouseOption = DEFAULT_WAREHOUSE,
) -> None:
    """Take runs from `macro ui` on another machine. Needs the cluster extra."""
    if template:
        shipped = resources.files("macro_assets.orchestration.cluster") / "dagster.yaml"
        print(shipped.read_text(), end="")
        return
    try:
        from macro_assets.orchestration.cluster.launcher import WorkerLauncher
    except ModuleNotFoundError as error:
        raise InputError(
            f'A worker needs {error.name}. Install the cluster extra: pip install ".[cluster]".'
        ) from None
    from macro_assets.orchestration.instance import open_instance
    from macro_assets.registry import load_settings

    unconfigured = InputError(
        "DAGSTER_HOME must name a folder that holds the cluster's dagster.yaml, which "
        "`macro worker --template` prints."
    )
    load_settings(config, warehouse)  # a fault is clearer here than in a failed run
    if not Path(os.environ.get("DAGSTER_HOME") or os.devnull, "dagster.yaml").is_file():
        raise unconfigured
    os.environ["MACRO_WAREHOUSE"] = str(warehouse.resolve())
    if config:
        os.environ["MACRO_CONFIG"] = str(config.resolve())
    with open_instance(Folder(warehouse.resolve())) as instance:
        launcher = instance.run_launcher
    if not isinstance(launcher, WorkerLauncher):
        raise unconfigured
    say(f"Taking runs for {warehouse.resolve()}. Ctrl-C stops it once they finish.")
    launcher.work(f"macro-{os.getpid()}@{socket.gethostname()}", runs)
