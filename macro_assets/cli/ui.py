"""`macro ui` starts Dagster's web server and daemon on a warehouse."""

import os
import signal
import socket
import subprocess
import sys
from typing import Annotated

import typer

from macro_assets.cli.options import DEFAULT_WAREHOUSE, ConfigOption, WarehouseOption
from macro_assets.cli.output import SIMULATED, say
from macro_assets.common.errors import InputError
from macro_assets.common.files import for_shell
from macro_assets.warehouse.layout import Folder

_LOOPBACK = "127.0.0.1"


def ui(
    port: Annotated[int, typer.Option(min=1, max=65535, help="The port on 127.0.0.1.")] = 3000,
    sensors: Annotated[
        bool,
        typer.Option(
            help="With --no-sensors the UI is only for looking: no daemon starts, nothing is "
            "downloaded, and no run can be launched."
        ),
    ] = True,
    config: ConfigOption = None,
    warehouse: WarehouseOption = DEFAULT_WAREHOUSE,
) -> None:
    """Start Dagster's UI and daemon on the runs that `macro run` made."""
    from macro_assets.orchestration.instance import dagster_home, open_instance
    from macro_assets.registry import load_settings

    load_settings(config, warehouse)  # a fault is clearer here than in a failed tick
    folder = Folder(warehouse.resolve())
    if folder.is_simulated():
        say(SIMULATED, "yellow")
    elif folder.is_simulated() is None and (demo := Folder(warehouse / "demo")).is_simulated():
        option = f"--warehouse {for_shell(demo.root)}"
        say(f"{warehouse} is empty. For the simulated results, add {option}.")
    with socket.socket() as probe:
        if probe.connect_ex((_LOOPBACK, port)) == 0:
            raise InputError(f"Port {port} is in use. Choose another with --port.")
    with open_instance(folder):
        home = dagster_home(folder)
    environment = os.environ | {"DAGSTER_HOME": str(home), "MACRO_WAREHOUSE": str(folder.root)}
    if config:
        environment["MACRO_CONFIG"] = str(config.resolve())
    # A sensor that was once switched on in the UI stays on, so only leaving out the daemon is sure.
    program = ["dagster", "dev"] if sensors else ["dagster_webserver", "--read-only"]
    command = [sys.executable, "-m", *program, "--module-name", "macro_assets.definitions"]
    command += ["--host", _LOOPBACK, "--port", str(port), "--log-level", "warning"]
    if not sensors:
        command += ["--dagster-log-level", "warning", "--code-server-log-level", "warning"]
    manner = "" if sensors else ", read-only and with no sensor or schedule"
    say(f"Starting the UI at http://{_LOOPBACK}:{port}{manner}. Ctrl-C stops it.")
    if os.name == "posix":
        # A script's background job ignores SIGINT, and Dagster would then ignore SIGTERM too.
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        os.execve(sys.executable, command, environment)  # so that signals reach Dagster itself
    raise typer.Exit(subprocess.call(command, env=environment))
