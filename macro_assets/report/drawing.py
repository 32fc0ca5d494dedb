"""Charts of time in Matplotlib, for places that run no JavaScript."""

import io
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from macro_assets.report import style, timeline
from macro_assets.report.charts import Band, Bars, Chart, Level, Line
from macro_assets.report.wording import number

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_DASHES = {"solid": "-", "dash": "--", "dot": ":"}
_TYPE_SIZE = 8
_LABEL_POINTS = 8.5


@cache
def typeface() -> dict[str, Any]:
    from matplotlib.font_manager import fontManager

    for weight in ("Regular", "Bold"):
        fontManager.addfont(style.font_file(weight))
    return {"family": [style.TYPEFACE, "DejaVu Sans"], "parse_math": False}


def _years(periods: pd.PeriodIndex) -> np.ndarray:
    """Return the middle of each period, in years."""
    return 1970 + (periods.asfreq("M", "start").asi8 + periods.asfreq("M", "end").asi8 + 1) / 24


def draw(axes: "Axes", chart: Chart) -> None:
    stacked: dict[bool, Any] = {True: 0.0, False: 0.0}
    for layer in chart.layers:
        look: dict[str, Any] = {"color": layer.colour, "label": layer.name}
        if isinstance(layer, Line):
            values = timeline.shown(chart, layer.values)
            look |= {"lw": 0.65 * layer.width, "marker": "o" if layer.markers else "", "ms": 3}
            axes.plot(_years(values.index), values, ls=_DASHES[layer.dash], zorder=3, **look)
        elif isinstance(layer, Band):
            low, high = timeline.shown(chart, layer.low), timeline.shown(chart, layer.high)
            axes.fill_between(_years(low.index), low, high, alpha=style.BAND_OPACITY, lw=0, **look)
        elif isinstance(layer, Level):
            axes.axhspan(layer.low, layer.high, alpha=style.BAND_OPACITY, lw=0, zorder=0, **look)
        elif isinstance(layer, Bars):
            values = timeline.shown(chart, layer.values)
            base = np.where(values >= 0, stacked[True], stacked[False])
            half = 0.85 * (timeline.months_in(values.index) or 1) / 24
            # One shape with gaps in it draws many times faster than a patch for each bar.
            edges = np.add.outer(_years(values.index), [-half, half, np.nan]).ravel()
            top = base + values.to_numpy()
            axes.fill_between(edges, np.repeat(base, 3), np.repeat(top, 3), lw=0, **look)
            stacked[True] += values.clip(lower=0).to_numpy()
            stacked[False] += values.clip(upper=0).to_numpy()
    _style_axes(axes, chart)
    _label_ends(axes, chart)


def _style_axes(axes: "Axes", chart: Chart) -> None:
    from matplotlib.ticker import MaxNLocator

    axes.spines[["top", "left", "right"]].set_visible(False)
    axes.spines["bottom"].set(color=style.GREY, lw=0.6)
    axes.tick_params(which="both", length=0, labelsize=_TYPE_SIZE, labelcolor=style.INK)
    axes.tick_params(labelfontfamily=typeface()["family"][0])
    axes.grid(axis="y", color=style.GRID, lw=0.6)
    axes.set_axisbelow(True)
    axes.use_sticky_edges = False
    axes.margins(x=0.01, y=0.04)
    axes.yaxis.set_major_locator(MaxNLocator(7, steps=[1, 2, 5, 10]))
    if chart.y_range:
        axes.set_ylim(chart.y_range)
    if axes.get_ylim()[0] < 0 < axes.get_ylim()[1]:
        axes.axhline(0, color=style.GREY, lw=0.6)
    if quarters := timeline.labelled_quarters(chart):
        labels = [each.strftime("%b %Y") for each in quarters]
        axes.set_xticks(_years(pd.PeriodIndex(quarters)), labels)
        return
    start, end = axes.get_xlim()
    step = next((each for each in (1, 2, 5) if (end - start) / each <= 11), 10)
    years = [x for x in range(int(start), int(end) + 1) if x % step == 0 and start < x + 0.5 < end]
    axes.set_xticks([year + 0.5 for year in years], list(map(str, years)))
    axes.set_xticks([year for year in years if year >= start], minor=True)
    axes.tick_params(axis="x", which="minor", length=2.5, color=style.GREY)


def _label_ends(axes: "Axes", chart: Chart) -> None:
    """Write the last value of each line that reaches the right of the chart."""
    last = timeline.span(chart)
    ends = sorted(
        (float(each.values.iloc[-1]), each.colour, each.digits or chart.digits)
        for each in chart.layers
        if isinstance(each, Line)
        and last
        and len(each.values)
        and each.values.last_valid_index().asfreq("Q") == last[1]
    )
    low, high = axes.get_ylim()
    points_tall = axes.bbox.height * 72 / axes.figure.dpi
    place, transform = -np.inf, axes.get_yaxis_transform()
    look: dict[str, Any] = typeface() | {"size": _TYPE_SIZE, "weight": "bold", "va": "center"}
    for value, colour, digits in ends:
        place = max(value, place + _LABEL_POINTS * (high - low) / points_tall)
        axes.text(1.005, place, number(value, digits), transform=transform, color=colour, **look)


def svg(chart: Chart, inches: tuple[float, float]) -> str:
    """Draw the plot alone. Its labels are outlines, so it needs no font."""
    from matplotlib.figure import Figure

    figure = Figure(inches)
    left, right, bottom = 0.25 / inches[0], 0.32 / inches[0], 0.2 / inches[1]
    draw(figure.add_axes((left, bottom, 1 - left - right, 0.98 - bottom)), chart)
    file = io.StringIO()
    figure.savefig(file, format="svg", metadata={"Date": None})
    return file.getvalue()
