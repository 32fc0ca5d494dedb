"""A chart as a small PNG, for places that run no JavaScript. Lines, bands and levels only."""

import io

import numpy as np
import pandas as pd

from macro_assets.report import style
from macro_assets.report.charts import Band, Chart, Level, Line
from macro_assets.report.figures import shown

_DASHES = {"solid": "-", "dash": "--", "dot": ":"}
_FEW_QUARTERS = 8
_COLOURS_KEPT = 48
"""A palette makes the file a third of the size, and it is stored with every run."""


def _years(values: pd.Series) -> np.ndarray:
    months = values.index.asfreq("M", "end").asi8
    return 1970 + months / 12


def png(chart: Chart, stamp: str = "") -> bytes:
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator
    from PIL import Image

    figure = Figure((6.4, 3.2), dpi=100)
    canvas, axes = FigureCanvasAgg(figure), figure.add_axes((0.07, 0.2, 0.89, 0.62))
    for layer in chart.layers:
        look: dict = {"color": layer.colour, "label": layer.name}
        if isinstance(layer, Line):
            values = shown(chart, layer.values)
            axes.plot(_years(values), values, _DASHES[layer.dash], lw=0.7 * layer.width, **look)
        elif isinstance(layer, Band):
            low, high = shown(chart, layer.low), shown(chart, layer.high)
            axes.fill_between(_years(low), low, high, alpha=style.BAND_OPACITY, lw=0, **look)
        elif isinstance(layer, Level):
            axes.axhspan(layer.low, layer.high, alpha=style.BAND_OPACITY, lw=0, **look)
    axes.spines[["top", "left", "right"]].set_visible(False)
    axes.tick_params(labelsize=8, length=0)
    axes.grid(axis="y", color=style.GRID)
    axes.set_axisbelow(True)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    first = next(shown(chart, each.values) for each in chart.layers if isinstance(each, Line))
    if len(first) <= _FEW_QUARTERS:
        axes.set_xticks(_years(first), first.index.astype(str))
    axes.margins(x=0.01)
    figure.text(0.02, 0.92, chart.title, size=11, weight="bold", parse_math=False)
    figure.text(0.02, 0.86, f"{chart.unit}. {chart.note}".strip(". "), size=8, parse_math=False)
    figure.text(0.97, 0.92, stamp, size=9, color="#B42318", ha="right", weight="bold")
    figure.legend(loc="lower center", ncols=4, fontsize=8, frameon=False, borderaxespad=0.1)
    canvas.draw()
    image = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
    file = io.BytesIO()
    image.quantize(_COLOURS_KEPT, Image.Quantize.FASTOCTREE).save(file, "PNG")
    return file.getvalue()
