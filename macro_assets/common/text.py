"""Wording that several layers' messages share."""

from collections.abc import Iterable
from difflib import get_close_matches


def suggest(wrong: str, choices: Iterable[str]) -> str:
    """A sentence offering the nearest choice, or else all of them."""
    choices = list(choices)
    nearest = get_close_matches(wrong.lower(), choices, n=1)
    return f"Did you mean {nearest[0]}?" if nearest else f"Choose from: {', '.join(choices)}."
