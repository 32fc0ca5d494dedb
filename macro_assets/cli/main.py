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
    help="Forecasts of Australia's inflation, jobs, growth and cash rate, with their reasons.\n\n"
    "Start with `macro run`. After each release, run `macro update` and forward the brief.",
    epilog="An edition is the forecast that was published on one day. A vintage is the data and "
    "the fitted models up to one quarter of the National Accounts. The warehouse is the folder "
    "that holds both. docs/first-morning.md goes through an example.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
app.command(cls=ListingParts, short_help="Fit the models, and publish today's edition.")(run)
app.command(short_help="Publish a new edition after a release.")(update)
app.command(short_help="Show today's edition, and anything that is wrong.")(status)
app.command(short_help="Ask what follows from a rate path, shock or figure.")(forecast)
app.command(short_help="Write the two-page PDF, or the workbook.")(brief)
app.command(short_help="Write the HTML report.")(report)
app.command(short_help="Query the results.")(sql)
app.command(short_help="Write tables as Excel, CSV or Parquet.")(export)
app.command(short_help="Open Dagster's UI, and watch for releases.")(ui)
app.command(short_help="Score past forecasts beside the RBA's.")(record)
app.command("inspect", short_help="Show what is read from a file.")(inspect_file)
app.command(short_help="Check the downloads, the settings and the warehouse.")(doctor)
app.command(cls=ListingParts, short_help="Build the vintages of earlier quarters.")(backfill)
app.command(short_help="Say why the estimates moved between two vintages.")(compare)
app.command(short_help="Move the cash rate in the NAIRU model, a cross-check.")(scenario)
app.command(short_help="Stop publishing one of your variants of a model.")(retire)
app.command(short_help="Check the stored files, and mend what can be mended.")(verify)
app.command(short_help="Take runs from another machine.")(worker)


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
