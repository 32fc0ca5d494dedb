"""This is the `macro` command. Each command imports its libraries late, so that help is quick."""

import atexit
import gc
import os
import sys
from typing import Annotated

import typer

from macro_assets import __version__
from macro_assets.cli.backfill import backfill
from macro_assets.cli.brief import brief
from macro_assets.cli.compare import compare
from macro_assets.cli.doctor import doctor
from macro_assets.cli.export import export
from macro_assets.cli.forecast import forecast
from macro_assets.cli.inspect import inspect_file
from macro_assets.cli.options import ListingParts
from macro_assets.cli.output import say, survive_any_encoding
from macro_assets.cli.record import record
from macro_assets.cli.report import report
from macro_assets.cli.retire import retire
from macro_assets.cli.run import run
from macro_assets.cli.scenario import scenario
from macro_assets.cli.sql import sql
from macro_assets.cli.status import status
from macro_assets.cli.ui import ui
from macro_assets.cli.update import update
from macro_assets.cli.verify import verify
from macro_assets.cli.worker import worker
from macro_assets.common.errors import MacroError, as_macro_error

app = typer.Typer(
    help="The outlook for Australia's inflation and unemployment, and the estimates behind it.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
app.command(cls=ListingParts)(run)
app.command(cls=ListingParts)(backfill)
app.command()(record)
app.command()(update)
app.command()(retire)
app.command()(compare)
app.command()(status)
app.command()(doctor)
app.command()(sql)
app.command()(brief)
app.command()(report)
app.command()(forecast)
app.command()(scenario)
app.command()(export)
app.command()(ui)
app.command()(verify)
app.command()(worker)
app.command("inspect")(inspect_file)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"macro_assets {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version and exit.")
    ] = False,
) -> None:
    pass


def main() -> None:
    # As engine/threads.py does for each step, but before any pool of threads is started.
    os.environ.setdefault("OMP_NUM_THREADS", "1")
    # The libraries make a million lasting objects, which Python would search again and again.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    survive_any_encoding()
    try:
        app()
    except (MacroError, OSError) as caught:
        error = as_macro_error(caught)
        say(f"Error: {error}", "red", stderr=True)
        sys.exit(error.exit_code)
