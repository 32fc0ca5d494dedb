"""A block in which the reader sets the cash rate and sees the fans move.

The page only adds up responses that a topic has worked out; templates/rate_tool.js has the sum.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from macro_assets.report.charts import Chart

Paths = Mapping[str, Sequence[float]]
"""Medians by variable, one a quarter. One of the variables is cash_rate."""


@dataclass(frozen=True)
class Preset:
    label: str
    option: str
    """How the command line asks for it."""
    medians: Paths
    shocks: Mapping[str, Paths]
    """The response to each shock, for each unit of log(1 + size / 100)."""


@dataclass(frozen=True)
class ShockControl:
    label: str
    lowest: float
    highest: float


@dataclass(frozen=True)
class Responses:
    periods: Sequence[str]
    """Each quarter's last month, such as 2026-03."""
    labels: Sequence[str]
    variables: Sequence[tuple[str, str]]
    """The name and label of each row of the table."""
    presets: Mapping[str, Preset]
    """The first is what the charts show at the start. A reader's own path builds on `hold`."""
    step: Paths
    """The response to a lasting point more on the cash rate. A later rise does the same, later."""
    shocks: Mapping[str, ShockControl]
    lowest_rate: float
    highest_rate: float
    band: tuple[float, float]
    command: str


@dataclass(frozen=True)
class RateTool:
    charts: Sequence[Chart]
    """Fans, each with a key that ends in `.<variable>`. Their bands and MOVED line are shifted."""
    responses: Callable[[], Responses]
    """Called only when the page is written, since it is slow."""
    note: str


MOVED = "Your scenario"
