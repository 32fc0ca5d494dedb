"""Series from a user's own files, drawn over the estimates. They enter no model."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from macro_assets.common.errors import InputError
from macro_assets.report.charts import Chart, Line
from macro_assets.report.style import GREEN, ORANGE, PURPLE, SKY, VERMILION

MOST_SERIES = 20
OWN_CHART = "overlay_"
_COLOURS = (VERMILION, GREEN, ORANGE, PURPLE, SKY)


@dataclass(frozen=True)
class Overlay:
    name: str
    file: str
    values: pd.Series
    unit: str

    def variable(self, variables: Sequence[str]) -> str | None:
        """Return the first of the variables that the overlay's name contains."""
        name = re.sub(r"[^a-z0-9]+", "_", self.name.lower())
        return next((variable for variable in variables if variable in name), None)


def read_overlays(paths: Iterable[Path | str]) -> list[Overlay]:
    from macro_assets.sources.folder import gather_path
    from macro_assets.sources.readers import read_file

    overlays = []
    for path in dict.fromkeys(Path(each).expanduser() for each in paths):
        if not path.is_file():
            raise InputError(
                f"The overlay {path} is not a file. Name a CSV file or workbook, such as one with "
                "the columns series_id,period,value."
            )
        [file], _ = gather_path(path)
        found = read_file(file).series
        if not found:
            raise InputError(f"The overlay {path} has no values. Check that it is complete.")
        overlays += [Overlay(each.series_id, each.file, each.values, each.unit) for each in found]
    if len(overlays) > MOST_SERIES:
        raise InputError(
            f"The overlays hold {len(overlays)} series, and the charts have room for "
            f"{MOST_SERIES}. Copy the ones you want to a file of series_id,period,value."
        )
    return overlays


def overlaid(
    chart: Chart, overlays: Sequence[Overlay], variables: Sequence[str]
) -> tuple[Chart, list[Overlay]]:
    """Add the series that belong on a chart, from where its lines start, and return both."""
    own = [each.values for each in chart.layers if isinstance(each, Line) and len(each.values)]
    if chart.overlay is None or not own:
        return chart, []
    start = chart.since or min(values.index[0] for values in own)
    placed = [
        each
        for each in overlays
        if each.variable(variables) == chart.overlay
        and each.values.index[-1].end_time >= start.start_time
    ]
    if not placed:
        return chart, []
    lines = [
        Line(each.name, each.values, _COLOURS[n % len(_COLOURS)], ("dash", "dot")[n // 5 % 2], 1.5)
        for n, each in enumerate(placed)
    ]
    source = "; ".join([chart.source, *dict.fromkeys(each.file for each in placed)])
    return replace(chart, layers=[*chart.layers, *lines], since=start, source=source), placed


def own_charts(overlays: Sequence[Overlay]) -> list[Chart]:
    """Chart each series that belongs on no other chart apart, since their units are unknown."""
    return [
        Chart(
            f"{OWN_CHART}{number}",
            each.name,
            each.unit or "As in the file",
            [Line(each.name, each.values)],
            source=each.file,
            width="half",
        )
        for number, each in enumerate(overlays, 1)
    ]
