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
from macro_assets.common.errors import InputError, MacroError
from macro_assets.common.files import for_shell
from macro_assets.warehouse.layout import Folder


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
    from macro_assets.orchestration import report_server
    from macro_assets.orchestration.event_log import pooled_event_log
    from macro_assets.orchestration.instance import dagster_home, open_instance
    from macro_assets.orchestration.overviews import show_newest_vintage
    from macro_assets.orchestration.today import report_missing_brief
    from macro_assets.registry import load_settings

    settings = load_settings(config, warehouse)
    folder = Folder(warehouse.resolve())
    if folder.is_simulated():
        say(SIMULATED, "yellow")
    elif folder.is_simulated() is None and (demo := Folder(warehouse / "demo")).is_simulated():
        option = f"--warehouse {for_shell(demo.root)}"
        say(f"{warehouse} is empty. For the simulated results, add {option}.")
    with socket.socket() as probe:
        if probe.connect_ex((report_server.LOOPBACK, port)) == 0:
            raise InputError(f"Port {port} is in use. Choose another with --port.")
    with open_instance(folder) as instance, pooled_event_log(instance):
        home = dagster_home(folder)
        try:
            show_newest_vintage(instance, folder)
            report_missing_brief(instance, folder, settings)
        except (MacroError, OSError) as error:  # the UI is where a damaged warehouse is rebuilt
            say(f"Warning: the UI may not show today's edition. {error}", "yellow", stderr=True)
    environment = os.environ | {"DAGSTER_HOME": str(home), "MACRO_WAREHOUSE": str(folder.root)}
    if config:
        environment["MACRO_CONFIG"] = str(config.resolve())
    server = subprocess.Popen(
        [sys.executable, "-m", report_server.__name__, str(folder.reports)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=environment,
        text=True,
    )
    assert server.stdin and server.stdout
    environment[report_server.URL_VARIABLE] = server.stdout.readline().strip()
    # A sensor that was once switched on in the UI stays on, so only leaving out the daemon is sure.
    program = ["dagster", "dev"] if sensors else ["dagster_webserver", "--read-only"]
    command = [sys.executable, "-m", *program, "--module-name", "macro_assets.definitions"]
    command += ["--host", report_server.LOOPBACK, "--port", str(port), "--log-level", "warning"]
    if not sensors:
        command += ["--dagster-log-level", "warning", "--code-server-log-level", "warning"]
    manner = "" if sensors else ", read-only and with no sensor or schedule"
    address = f"http://{report_server.LOOPBACK}:{port}"
    say(f"Starting the UI at {address}{manner}. Ctrl-C stops it.")
    say(f"Today's forecast: {address}/assets/brief")
    if os.name == "posix":
        # A script's background job ignores SIGINT, and Dagster would then ignore SIGTERM too.
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        os.set_inheritable(server.stdin.fileno(), True)  # the reports' server ends with Dagster
        os.execve(sys.executable, command, environment)  # so that signals reach Dagster itself
    raise typer.Exit(subprocess.call(command, env=environment))
