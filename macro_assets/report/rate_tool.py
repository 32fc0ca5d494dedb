"""A block in which the reader sets the cash rate and sees the fans move.

The page only adds up responses that a topic has worked out; templates/rate_tool.js has the sum.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from macro_assets.report.charts import Chart

Paths = Mapping[str, Sequence[float]]
"""Each variable has one median a quarter. One of the variables is cash_rate."""


@dataclass(frozen=True)
class Preset:
    label: str
    option: str
    """This is how the command line asks for the preset."""
    medians: Paths
    shocks: Mapping[str, Paths]
    """These are the responses to each shock, for each unit of log(1 + size / 100)."""
    widening: Mapping[str, Paths]
    """For each fan, how much further than the median each end of a band is moved, by its name."""


@dataclass(frozen=True)
class ShockControl:
    label: str
    lowest: float
    highest: float


@dataclass(frozen=True)
class Responses:
    periods: Sequence[str]
    """Each quarter is given by its last month, such as 2026-03."""
    labels: Sequence[str]
    variables: Sequence[tuple[str, str, int]]
    """Each row of the table has a name, a label and its number of decimals."""
    presets: Mapping[str, Preset]
    """The first is what the charts show at the start. A reader's own path builds on `hold`."""
    step: Paths
    """A lasting point more on the cash rate has this effect. A later rise does the same, later."""
    shocks: Mapping[str, ShockControl]
    lowest_rate: float
    highest_rate: float
    rate_in_force: float
    """The steps of 25 basis points count from it."""
    command: str


@dataclass(frozen=True)
class RateTool:
    charts: Sequence[Chart]
    """Each fan's key ends in `.<variable>`. Its bands and its MOVED line are shifted."""
    responses: Callable[[], Responses]
    """This is slow, so it is called only when the page is written."""
    note: str


MOVED = "Your scenario"
