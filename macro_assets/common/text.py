"""Several layers' messages share this wording."""

import re
from collections.abc import Iterable
from difflib import get_close_matches


def suggest(wrong: str, choices: Iterable[str]) -> str:
    """Return a sentence that offers the nearest choice, or else all of them."""
    choices = list(choices)
    nearest = get_close_matches(wrong.lower(), choices, n=1)
    return f"Did you mean {nearest[0]}?" if nearest else f"Choose from: {', '.join(choices)}."


def shortened(text: str, most: int = 200) -> str:
    """Cut the middle from a long text, which keeps a path's name and a message's remedy."""
    return text if len(text) <= most else f"{text[: most // 2]} … {text[-most // 2 :]}"


def spreadsheet_safe(value: object) -> object:
    """Prefix an apostrophe to text that a spreadsheet would run as a formula.

    A scenario's name, such as +100bp, can do nothing and is left for programs to match.
    """
    if not isinstance(value, str) or re.fullmatch(r"[+-][0-9.]+bp", value):
        return value
    return f"'{value}" if value.lstrip().startswith(("=", "+", "-", "@")) else value
