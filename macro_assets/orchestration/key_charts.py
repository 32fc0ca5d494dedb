"""Small charts in the Dagster UI. Each is drawn once for a version of its data, then kept."""

import base64
from collections.abc import Callable, Iterator

import dagster as dg
import pandas as pd

from macro_assets.common.files import write_bytes
from macro_assets.report.charts import INFLATION_TARGET, Chart, Line, estimate
from macro_assets.report.lookup import model_label, paths_in
from macro_assets.report.sections.scenarios import fan
from macro_assets.report.style import INK
from macro_assets.report.thumbnails import png
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.records import Record
from macro_assets.warehouse.store import Store

Drawings = Callable[[], Iterator[tuple[Chart, str]]]
"""Gives each chart with its stamp."""


def chart_metadata(
    folder: Folder, vintage: str, asset: str, version: str, drawings: Drawings
) -> dict[str, dg.MetadataValue]:
    path = folder.cache / "charts" / vintage / f"{asset}.md"
    heading = f"{version}\n"
    try:
        kept = path.read_text() if path.is_file() else ""
        if not kept.startswith(heading):
            kept = heading + "\n\n".join(_inline(chart, stamp) for chart, stamp in drawings())
            write_bytes(path, kept.encode())
    except Exception as error:  # a picture is no reason to fail a result that passed its checks
        return {"charts": dg.MetadataValue.text(f"Could not be drawn: {error!r}")}
    images = kept.removeprefix(heading)
    return {"charts": dg.MetadataValue.md(images)} if images else {}


def _inline(chart: Chart, stamp: str) -> str:
    return f"![{chart.key}](data:image/png;base64,{base64.b64encode(png(chart, stamp)).decode()})"


def result_charts(store: Store, record: Record) -> dict[str, dg.MetadataValue]:
    """For a posterior or a set of scenarios, from the stored result, which is not yet published."""
    if not record.model or not {"estimates", "scenarios"} & set(record.tables):
        return {}
    stamp = "SIMULATED DATA" if store.folder.is_simulated() else ""

    def drawings() -> Iterator[tuple[Chart, str]]:
        tables = {
            name: rows
            for name in ("estimates", "model_inputs", "scenarios")
            if (rows := store.table(record, name)) is not None
        }
        return ((chart, stamp) for chart in _charts(str(record.model), tables))

    return chart_metadata(store.folder, store.vintage, record.asset, record.data_version, drawings)


def _charts(model: str, tables: dict[str, pd.DataFrame]) -> Iterator[Chart]:
    if "scenarios" in tables:
        rows = tables["scenarios"]
        yield fan(model, rows["method"].iloc[0], "inflation", rows, pd.Series(dtype=float))
        return
    paths = paths_in(tables["estimates"])
    if "expectations" in paths:
        layers = [*estimate("Median", paths["expectations"]), INFLATION_TARGET]
        yield Chart("expectations", model_label(model), "Per cent a year", layers)
    if "nairu" in paths:
        rate = paths_in(tables["model_inputs"], "name")["unemployment_rate"]["value"]
        layers = [*estimate("NAIRU", paths["nairu"]), Line("Unemployment rate", rate, INK)]
        yield Chart("nairu", "The NAIRU and unemployment", "Per cent", layers)
    if "output_gap" in paths:
        layers = estimate("Output gap", paths["output_gap"])
        yield Chart("output_gap", "The output gap", "Per cent of potential output", layers)
