"""The outcome of one check, as it appears in Dagster and in the `checks` table."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Check:
    name: str
    passed: bool
    value: float | None = None
    threshold: float | None = None
    detail: str = ""
    blocking: bool = True
    """A failed blocking check stops the result being published; any other only warns."""
