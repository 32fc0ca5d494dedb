"""What this topic adds to the platform."""

from collections.abc import Iterator, Mapping

import pandas as pd

from macro_assets.engine.topic import SummaryLine, Topic
from macro_assets.report.charts import Chart
from macro_assets.report.lookup import paths_in
from macro_assets.topics.brief.fans import UNITS, fan_layers
from macro_assets.topics.forecast_tables import TABLES, VARIABLES
from macro_assets.topics.pooled.steps import STEPS
from macro_assets.topics.pooled.wording import ROWS, forecast_table
from macro_assets.warehouse.snapshot import Snapshot


def _summary(published: Snapshot) -> Iterator[SummaryLine]:
    if table := forecast_table(published, "pooled") or forecast_table(published, "outlook"):
        yield table


def _thumbnails(_: str, tables: Mapping[str, pd.DataFrame]) -> Iterator[Chart]:
    paths = paths_in(tables["forecasts"].query("path == 'model'"))
    for variable in ("inflation", "unemployment"):
        layers = fan_layers(variable, pd.Series(dtype=float), paths[variable])
        yield Chart(f"forecast_{variable}", ROWS[variable], UNITS[variable], layers)


TOPIC = Topic(
    "pooled",
    steps=STEPS,
    tables=TABLES,
    models={"pooled": "Pooled forecast"},
    variables=VARIABLES,
    summary=_summary,
    thumbnails=_thumbnails,
)
