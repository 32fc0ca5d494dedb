"""Commands print through these functions. Text from files and settings is never read as markup."""

import codecs
import io
import json
import logging
import math
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

SIMULATED = "SIMULATED DATA: these results describe a made-up economy."
_IN_ASCII = {
    **dict.fromkeys("−–—‑", "-"),
    **dict.fromkeys("‘’", "'"),
    **dict.fromkeys("“”", '"'),
    **{"→": "->", "←": "<-", "≤": "<=", "≥": ">=", "≈": "~", "±": "+/-", "×": "x", "…": "..."},
    "\ufffd": "?",
}
_SPELL_OUT = "macro_assets.spell_out"


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    """Replace what an encoding lacks: a sign by its plain form, and a letter by its code."""
    if not isinstance(error, UnicodeEncodeError):
        raise error
    lacking = "".join(_IN_ASCII.get(each, each) for each in error.object[error.start : error.end])
    return lacking.encode("ascii", "backslashreplace").decode(), error.end


codecs.register_error(_SPELL_OUT, _spell_out)


def survive_any_encoding() -> None:
    """Let all output through a code page such as cp1252, which Windows gives to a pipe."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_SPELL_OUT)


def console(stderr: bool = False) -> Console:
    made = Console(stderr=stderr, markup=False, highlight=False, emoji=False, soft_wrap=True)
    if not made.is_terminal:
        made.width = 10_000  # never wrap or cut what goes to a file or a pipe
    return made


def printable(text: object) -> str:
    """Return the text without control characters, which a terminal would act on."""
    safe = re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "\ufffd", str(text))
    # The stream would spell these out itself, but only after a table had measured its columns.
    encoding = sys.stdout.encoding or "utf-8"
    return safe.encode(encoding, _SPELL_OUT).decode(encoding)


def say(text: str = "", style: str | None = None, stderr: bool = False) -> None:
    console(stderr).print(printable(text), style=style)


def print_json(content: object) -> None:
    """Print strict JSON, in which a number that is not finite is null."""
    print(json.dumps(_finite(content), default=str, allow_nan=False))


def _finite(value: object) -> object:
    if isinstance(value, dict):
        return {_key(key): _finite(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(each) for each in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _key(key: object) -> object:
    """Return a key that JSON can hold, since a SQL map may be keyed by dates or by NaN."""
    return key if isinstance(key, str | int) else str(key)


def print_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a table, with its columns of numbers aligned to the right."""
    cells = [["" if value is None else printable(value) for value in row] for row in rows]
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for number, heading in enumerate(headings):
        numeric = all(re.fullmatch(r"[-+–\d.e%]*", row[number]) for row in cells)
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
    with screen.status(first, spinner="line" if screen.options.ascii_only else "dots") as status:

        class Show(logging.Handler):
            def emit(self, record: logging.LogRecord) -> None:
                finished = record.levelno > logging.DEBUG
                status.update(Text("Working" if finished else printable(record.getMessage())))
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
