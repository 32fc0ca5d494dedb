"""Charts as Plotly's JSON. Plain dictionaries build many times faster than its classes."""

import html
import textwrap
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from macro_assets.report import style, timeline
from macro_assets.report.charts import Band, Bars, Chart, Intervals, Layer, Level, Line, Spans
from macro_assets.report.timeline import shown

Json = dict[str, Any]
_HEIGHTS = {"full": 380, "half": 290, "third": 210}
_SHADE_OPACITY = 0.16
_RECENT_YEARS = 8


def plain(text: object) -> str:
    """Escape the tags, %{templates} and $TeX$ that Plotly would otherwise read in a label."""
    return html.escape(str(text), quote=False).replace("$", "&#36;").replace("%{", "%&#123;")


def figure(chart: Chart, stamp: str = "") -> Json:
    """Return the plot alone. The page sets the title, legend and source, where they can wrap."""
    traces = [trace for layer in _back_to_front(chart) for trace in _traces(chart, layer)]
    named: set[str] = set()
    for trace in traces:
        wanted = trace.pop("showlegend", True) and trace["name"] and trace["name"] not in named
        trace["showlegend"] = bool(wanted)
        named |= {trace["name"]} if wanted else set()
    return {"data": traces, "layout": _layout(chart, stamp)}


def framing(chart: Chart, vintage: str, edition: str = "") -> Json:
    """Lay out the title, legend and source inside a figure that leaves the page."""
    dated = f"{edition}. Vintage {vintage}." if edition else f"Vintage {vintage}."
    lines = [*textwrap.wrap(chart.note, 120), f"Sources: {chart.source}. {dated}"]
    below = 44 + (22 if chart.x_title else 0)
    bottom = below + 16 * len(lines)
    footer: Json = {"text": "<br>".join(map(plain, lines)), "showarrow": False, "align": "left"}
    footer |= {"xref": "paper", "x": 0, "xanchor": "left", "font": {"size": 11, "color": "#52606D"}}
    footer |= {"yref": "paper", "y": 0, "yanchor": "top", "yshift": 10 - below}
    title = {"text": f"<b>{plain(chart.title)}</b><br><sup>{plain(chart.unit)}</sup>"}
    place = {"xref": "paper", "x": 0, "yref": "container", "y": 1, "yanchor": "top"}
    top = 100 + 20 * (sum(len(layer.name) + 8 for layer in chart.layers) // 110)
    return {
        "title": title | place | {"pad": {"t": 28}},
        "showlegend": True,
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "traceorder": "normal"},
        "margin": {"l": 48, "r": 24, "t": top, "b": bottom},
        "height": max(height_of(chart), 340) + top + bottom - 36,
        "annotations": [footer],
    }


def framed_figure(chart: Chart, stamp: str, vintage: str) -> Json:
    made, frame = figure(chart, stamp), framing(chart, vintage)
    frame["annotations"] += made["layout"]["annotations"]
    return {"data": made["data"], "layout": made["layout"] | frame}


def height_of(chart: Chart) -> int:
    whiskers = [layer for layer in chart.layers if isinstance(layer, Intervals)]
    if chart.height or not whiskers:
        return chart.height or _HEIGHTS[chart.width]
    return 60 + len(_labels(whiskers)) * (14 + 10 * len(whiskers))


def recent_view(chart: Chart) -> list[str] | None:
    """Return the dates of the last few years, for a chart that spans many more."""
    if not (span := timeline.span(chart)) or span[1].year - span[0].year < 1.5 * _RECENT_YEARS:
        return None
    return [f"{span[1].year - _RECENT_YEARS + 1}-01", str(span[1].end_time.date())]


def _back_to_front(chart: Chart) -> list[Layer]:
    return sorted(chart.layers, key=lambda layer: not isinstance(layer, Band))


def _labels(whiskers: Sequence[Intervals]) -> list[str]:
    return list(dict.fromkeys(plain(label) for each in whiskers for label in each.middle.index))


def _numbers(values: pd.Series) -> list[float | None]:
    return [x if x == x else None for x in np.round(values.to_numpy(float), 5).tolist()]


def _positions(index: pd.Index) -> list[Any]:
    """Return x positions. A period is dated by its last month, as the ABS and the RBA date it."""
    if isinstance(index, pd.PeriodIndex):
        unit = "D" if index.freqstr == "D" else "M"
        return index.asfreq(unit, "end").asi8.astype(f"datetime64[{unit}]").astype(str).tolist()
    return index.tolist() if pd.api.types.is_numeric_dtype(index) else [plain(x) for x in index]


def _points(chart: Chart, values: pd.Series) -> Json:
    values = shown(chart, values)
    points: Json = {"x": _positions(values.index), "y": _numbers(values)}
    if months := timeline.months_in(values.index):
        # Drawn in the middle of its period, so that December's bar stays inside its year.
        points |= {"xperiod": f"M{months}", "xperiod0": "2000-01-01", "xperiodalignment": "middle"}
    return points


def _traces(chart: Chart, layer: Layer) -> Iterator[Json]:
    rank = next(number for number, each in enumerate(chart.layers) if each is layer)
    common = {"name": plain(layer.name), "legendgroup": plain(layer.name), "legendrank": rank + 1}
    common["meta"] = layer.name or chart.title  # its name in a CSV file
    if isinstance(layer, Line):
        line = {"color": layer.colour, "dash": layer.dash, "width": layer.width}
        lone = layer.values.count() == 1
        mode = "lines+markers" if layer.markers or lone else "lines"
        if layer.digits:
            common["yhoverformat"] = f".{layer.digits}f"  # the page's end labels follow it too
        yield common | _points(chart, layer.values) | {"mode": mode, "line": line}
    elif isinstance(layer, Band):
        edge = common | {"mode": "lines", "line": {"width": 0, "color": layer.colour}}
        low, high = _points(chart, layer.low.dropna()), _points(chart, layer.high.dropna())
        ends = [{"meta": f"{common['meta']}, {end}"} for end in ("low", "high")]
        yield edge | low | ends[0] | {"showlegend": False, "hoverinfo": "skip"}
        fill = {"fill": "tonexty", "fillcolor": style.translucent(layer.colour, style.BAND_OPACITY)}
        hover = {"customdata": low["y"], "hovertemplate": "%{customdata:.2f} to %{y:.2f}"}
        yield edge | high | ends[1] | fill | hover
    elif isinstance(layer, Bars):
        marker = {"color": layer.colour, "line": {"width": 0}}
        yield common | _points(chart, layer.values) | {"type": "bar", "marker": marker}
    elif isinstance(layer, Intervals):
        above, below = _numbers(layer.high - layer.middle), _numbers(layer.middle - layer.low)
        whisker = {"type": "data", "width": 0, "thickness": 2.5, "color": layer.colour}
        error = {"array": above, "arrayminus": below} | whisker
        dots = {"x": _numbers(layer.middle), "y": [plain(each) for each in layer.middle.index]}
        look = {"mode": "markers", "orientation": "h", "offsetgroup": str(rank), "error_x": error}
        yield common | dots | look | {"marker": {"color": layer.colour, "size": 8}}


def _shapes(chart: Chart, sideways: bool) -> Iterator[Json]:
    for layer in chart.layers:
        if not isinstance(layer, Level | Spans):
            continue
        shade: Json = {"type": "rect", "layer": "below", "line": {"width": 0}}
        shade |= {"fillcolor": style.translucent(layer.colour, _SHADE_OPACITY)}
        shade |= {"name": plain(layer.name), "showlegend": bool(layer.name)}
        if isinstance(layer, Level):
            along, across = "xy" if sideways else "yx"
            if layer.low == layer.high:
                shade |= {"type": "line", "line": {"color": layer.colour, "dash": "dot"}}
            shade |= {f"{along}0": layer.low, f"{along}1": layer.high}
            yield shade | {f"{across}ref": "paper", f"{across}0": 0, f"{across}1": 1}
            continue
        for first, last in layer.spans:
            if chart.since is None or last.end_time >= chart.since.start_time:
                start = max(first.start_time, (chart.since or first).start_time)
                ends = {"x0": str(start.date()), "x1": str(last.end_time.date())}
                yield shade | ends | {"yref": "paper", "y0": 0, "y1": 1}
                shade = shade | {"showlegend": False}


def _x_axis(chart: Chart) -> Json:
    indexes = timeline.indexes(chart)
    if not indexes or pd.api.types.is_numeric_dtype(indexes[0]):
        return {"type": "linear", "hoverformat": ".3~f"}
    if not isinstance(indexes[0], pd.PeriodIndex):
        return {"type": "category"}
    quarterly = indexes[0].freqstr.startswith("Q")
    axis: Json = {"type": "date", "hoverformat": "%YQ%q" if quarterly else "%b %Y", "tickangle": 0}
    if labelled := timeline.labelled_quarters(chart):
        return axis | {
            "tickvals": [f"{each.asfreq('M') - 1}-15" for each in labelled],
            "ticktext": [each.strftime("%b<br>%Y") for each in labelled],
            "ticklabeloverflow": "allow",
        }
    stops = [
        {"dtickrange": [None, "M11"], "value": "%b<br>%Y"},
        {"dtickrange": ["M11", None], "value": "%Y"},
    ]
    axis |= {"tickformatstops": stops, "ticklabelmode": "period"}
    return axis | {"dtick": "M12"} if timeline.labels_every_year(chart) else axis


def _layout(chart: Chart, stamp: str) -> Json:
    whiskers = [layer for layer in chart.layers if isinstance(layer, Intervals)]
    shares_rows = sum(len(each.middle) for each in whiskers) > len(_labels(whiskers))
    shared = {"automargin": True, "gridcolor": style.GRID, "zerolinecolor": style.GREY}
    x_axis = shared | _x_axis(chart)
    if chart.x_title:
        x_axis["title"] = {"text": plain(chart.x_title), "standoff": 6}
    x_axis |= {"showgrid": bool(whiskers), "zeroline": bool(whiskers), "ticks": "outside"}
    x_axis |= {"showline": True, "linecolor": style.GREY, "tickcolor": style.GREY}
    y_axis: Json = shared | {"hoverformat": ".2f", "zerolinewidth": 1, "ticklabelstandoff": 4}
    if whiskers:
        labels = _labels(whiskers)
        y_axis |= {"type": "category", "categoryarray": labels, "showgrid": False, "dtick": 1}
        y_axis |= {"range": [len(labels) - 0.5, -0.5], "fixedrange": True}
    elif chart.y_range:
        y_axis["range"] = list(chart.y_range)
    watermark: Json = {"text": plain(stamp), "showarrow": False, "xref": "paper", "yref": "paper"}
    watermark |= {"x": 0.5, "y": 1, "yanchor": "top", "font": {"size": 15, "color": "#B42318"}}
    watermark["bgcolor"] = "rgba(255,255,255,0.7)"
    return {
        "template": {},
        "meta": {"digits": chart.digits},
        "font": {"family": style.FONT, "size": 13, "color": style.INK},
        "height": height_of(chart),
        "margin": {"l": 36, "r": 16, "t": 8, "b": 28},
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
        "showlegend": False,
        "hovermode": "y unified" if whiskers else "x unified",
        "hoverlabel": {"namelength": 40, "bgcolor": "white"},
        "barmode": "group" if chart.grouped else "relative",
        "bargap": 0.15,
        "scattermode": "group" if shares_rows else "overlay",
        "scattergap": 0.4,
        "xaxis": x_axis,
        "yaxis": y_axis,
        "shapes": list(_shapes(chart, bool(whiskers))),
        "annotations": [watermark] if stamp else [],
    }
