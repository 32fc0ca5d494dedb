"""A chart as a small PNG, for the Dagster UI."""

import io

import numpy as np

from macro_assets.report.charts import Chart
from macro_assets.report.drawing import draw, typeface

_COLOURS_KEPT = 48
"""A palette makes the file a third of the size, and it is stored with every run."""


def png(chart: Chart, stamp: str = "") -> bytes:
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.figure import Figure
    from PIL import Image

    figure = Figure((5.6, 2.8), dpi=115)
    canvas, font = FigureCanvasAgg(figure), typeface()
    draw(figure.add_axes((0.07, 0.2, 0.87, 0.62)), chart)
    figure.text(0.02, 0.92, chart.title, size=11, weight="bold", **font)
    figure.text(0.02, 0.86, f"{chart.unit}. {chart.note}".strip(". "), size=8, **font)
    figure.text(0.97, 0.92, stamp, size=9, color="#B42318", ha="right", weight="bold", **font)
    legend = {"family": font["family"], "size": 8}
    figure.legend(loc="lower center", ncols=4, prop=legend, frameon=False, borderaxespad=0.1)
    canvas.draw()
    image = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
    file = io.BytesIO()
    image.quantize(_COLOURS_KEPT, Image.Quantize.FASTOCTREE).save(file, "PNG")
    return file.getvalue()
