"""A chart's time axis: what it spans, and which of its periods get a label."""

import math

import pandas as pd

from macro_assets.report.charts import Band, Bars, Chart, Line

_MONTHS = {"M": 1, "Q": 3, "Y": 12}
_FEW_QUARTERS = 16
_MOST_LABELS = 6
_MOST_YEARS_LABELLED = 10


def shown(chart: Chart, values: pd.Series) -> pd.Series:
    if chart.since is None or not isinstance(values.index, pd.PeriodIndex):
        return values
    return values[values.index >= chart.since.asfreq(values.index.freq, "start")]


def indexes(chart: Chart) -> list[pd.Index]:
    return [
        shown(chart, layer.low if isinstance(layer, Band) else layer.values).index
        for layer in chart.layers
        if isinstance(layer, Line | Band | Bars)
    ]


def months_in(index: pd.Index) -> int | None:
    """Return the months in each period, if they are months, quarters or years."""
    return _MONTHS.get(index.freqstr[0]) if isinstance(index, pd.PeriodIndex) else None


def span(chart: Chart) -> tuple[pd.Period, pd.Period] | None:
    """Return the first and last quarters, if the chart is one of time."""
    dated = [each for each in indexes(chart) if isinstance(each, pd.PeriodIndex) and len(each)]
    if not dated:
        return None
    first = min(each.min().asfreq("Q", "start") for each in dated)
    return first, max(each.max().asfreq("Q", "end") for each in dated)


def labelled_quarters(chart: Chart) -> list[pd.Period]:
    """Choose a short chart's labels, counting back so that a projection's end is named."""
    if not (ends := span(chart)) or months_in(indexes(chart)[0]) != _MONTHS["Q"]:
        return []
    quarters = list(pd.period_range(*ends))
    step = math.ceil(len(quarters) / _MOST_LABELS)
    return quarters[::-step][::-1] if len(quarters) <= _FEW_QUARTERS else []


def labels_every_year(chart: Chart) -> bool:
    if not (ends := span(chart)) or chart.width == "third":
        return False
    return 3 <= ends[1].year - ends[0].year < _MOST_YEARS_LABELLED
