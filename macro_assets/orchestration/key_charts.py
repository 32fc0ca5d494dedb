"""Small charts in the Dagster UI. Each is drawn once for a version of its data, then kept."""

import base64
from collections.abc import Callable, Iterator

import dagster as dg

from macro_assets.common.files import write_bytes
from macro_assets.orchestration.installed import REGISTRY
from macro_assets.report.charts import Chart
from macro_assets.report.thumbnails import png
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.records import Record
from macro_assets.warehouse.store import Store

Drawings = Callable[[], Iterator[tuple[Chart, str]]]
"""This yields each chart with its stamp."""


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
    """Chart a model's result from its stored rows, which are not yet published."""
    topic = REGISTRY.topic_of(record.asset)
    model, thumbnails = record.model, topic.thumbnails if topic else None
    if not (model and thumbnails):
        return {}
    stamp = "SIMULATED DATA" if store.folder.is_simulated() else ""

    def drawings() -> Iterator[tuple[Chart, str]]:
        tables = {name: store.table(record, name) for name in record.tables}
        return ((chart, stamp) for chart in thumbnails(model, tables))

    return chart_metadata(store.folder, store.vintage, record.asset, record.data_version, drawings)
