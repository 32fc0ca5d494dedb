"""A chart's legend, which the page and the brief both set as text beside the plot."""

from macro_assets.report.charts import Band, Chart, Layer, Level, Line
from macro_assets.report.figures import plain


def legend(chart: Chart) -> list[dict[str, str]]:
    """Return the legend's entries, or none if there is only one thing to name."""
    entries: dict[str, dict[str, str]] = {}
    for layer in chart.layers:
        entry = {"name": layer.name, "group": plain(layer.name), "shape": _shape(layer)}
        entries.setdefault(layer.name, entry | {"colour": layer.colour})
    entries.pop("", None)
    return list(entries.values()) if len(entries) > 1 else []


def _shape(layer: Layer) -> str:
    if isinstance(layer, Line):
        return layer.dash
    if isinstance(layer, Level) and layer.low == layer.high:
        return "rule"
    if isinstance(layer, Band) and layer.inner:
        return "inner"
    return type(layer).__name__.lower()
