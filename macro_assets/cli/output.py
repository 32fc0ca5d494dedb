"""Commands print through these functions. Text from files and settings is never read as markup."""

import logging
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from rich import box
from rich.console import Console
from rich.table import Table

SIMULATED = "SIMULATED DATA: these results describe a made-up economy."


def console(stderr: bool = False) -> Console:
    made = Console(stderr=stderr, markup=False, highlight=False, emoji=False, soft_wrap=True)
    if not made.is_terminal:
        made.width = 10_000  # never wrap or cut what goes to a file or a pipe
    return made


def printable(text: object) -> str:
    """Return the text without control characters, which a terminal would act on."""
    if not str(sys.stdout.encoding).lower().startswith("utf"):
        text = str(text).replace("→", "->")  # a pipe on Windows has a code page with no arrow
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "\ufffd", str(text))


def say(text: str = "", style: str | None = None, stderr: bool = False) -> None:
    console(stderr).print(printable(text), style=style)


def print_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a table, with its columns of numbers aligned to the right."""
    cells = [["" if value is None else printable(value) for value in row] for row in rows]
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for number, heading in enumerate(headings):
        numeric = all(re.fullmatch(r"[-+\d.e%]*", row[number]) for row in cells)
        table.add_column(
            printable(heading), justify="right" if numeric else "left", overflow="fold"
        )
    for row in cells:
        table.add_row(*row)
    console().print(table, soft_wrap=False)


@contextmanager
def showing_progress(first: str = "Reading the sources") -> Iterator[None]:
    """Print work as it finishes, and in a terminal show the work in hand beside a spinner."""
    screen, logger = console(stderr=True), logging.getLogger("macro_assets.progress")
    with screen.status(first) as status:

        class Show(logging.Handler):
            def emit(self, record: logging.LogRecord) -> None:
                finished = record.levelno > logging.DEBUG
                status.update("Working" if finished else record.getMessage())
                if finished:
                    screen.print(printable(record.getMessage()))

        handler = Show()
        logger.addHandler(handler)
        logger.setLevel(logging.DEBUG)
        logger.propagate = False
        try:
            yield
        finally:
            logger.removeHandler(handler)
