"""What a chart shows, apart from how it is drawn. All text here is plain, never markup.

A layer's index is its x axis: a PeriodIndex for time, numbers for a scale, or text for categories.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from macro_assets.report.style import BLUE, GREY


@dataclass(frozen=True)
class Line:
    name: str
    values: pd.Series
    colour: str = BLUE
    dash: str = "solid"
    """The dash is solid, dash or dot."""
    width: float = 2
    markers: bool = False
    digits: int | None = None
    """Its last value has this many decimals, in place of the chart's."""


@dataclass(frozen=True)
class Band:
    name: str
    low: pd.Series
    high: pd.Series
    colour: str = BLUE
    inner: bool = False
    """An inner band lies on a wider one, so its legend entry is darker."""


@dataclass(frozen=True)
class Bars:
    """Bars in one chart are stacked, each side of zero, unless the chart is `grouped`."""

    name: str
    values: pd.Series
    colour: str = BLUE


@dataclass(frozen=True)
class Intervals:
    """Each label in the index gets a dot and a horizontal whisker, from the top down."""

    name: str
    middle: pd.Series
    low: pd.Series
    high: pd.Series
    colour: str = BLUE


@dataclass(frozen=True)
class Level:
    """A range, such as the inflation target, is shaded, or ruled if its ends are equal."""

    name: str
    low: float
    high: float
    colour: str = GREY


@dataclass(frozen=True)
class Spans:
    """Each stretch of time is shaded from its first period to its last."""

    name: str
    spans: Sequence[tuple[pd.Period, pd.Period]]
    colour: str = GREY


Layer = Line | Band | Bars | Intervals | Level | Spans


@dataclass(frozen=True)
class Chart:
    key: str
    """The key is unique in the report. It is the chart's anchor, and its name in the reader."""
    title: str
    unit: str
    layers: Sequence[Layer]
    """The legend follows this order. A repeated name appears once, and an empty one never."""
    note: str = ""
    source: str = "ABS; RBA; model estimates"
    width: str = "full"
    """The width is full, half or third. Neighbours share a row, and stack on a phone."""
    height: int | None = None
    """The height is in pixels. By default it suits the width, or the number of intervals."""
    x_title: str = ""
    y_range: tuple[float, float] | None = None
    since: pd.Period | None = None
    """Earlier periods are left out."""
    grouped: bool = False
    overlay: str | None = None
    """A user's series for this variable, such as nairu, belong on this chart."""
    assets: Sequence[str] = ()
    """The chart is stamped if any of these is stale. By default they are its section's assets."""
    digits: int = 1
    """The last value of each line is labelled with this many decimals."""
    scenario: str = ""
    """This names the view that is drawn, such as a house view, in a saved image or CSV file."""


def estimate(name: str, rows: pd.DataFrame, colour: str = BLUE) -> list[Layer]:
    """Draw a median and its interval, from rows that have `median`, `hdi_low` and `hdi_high`."""
    return [
        Line(name, rows["median"], colour, width=2.5),
        Band("90% interval", rows["hdi_low"], rows["hdi_high"], colour),
    ]


INFLATION_TARGET = Level("2–3% target", 2, 3)
