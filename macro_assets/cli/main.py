"""The `macro` command. Commands import their libraries when they run, so that help is quick."""

import sys

import typer

from macro_assets.cli.inspect import inspect_file
from macro_assets.common.errors import MacroError

app = typer.Typer(
    help="Australia's NAIRU, output gap, inflation expectations and cash-rate scenarios.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
app.command("inspect")(inspect_file)


@app.callback()
def _options() -> None:
    pass


def main() -> None:
    try:
        app()
    except MacroError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(error.exit_code)
