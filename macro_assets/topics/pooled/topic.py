"""What this topic adds to the platform."""

from collections.abc import Iterator, Mapping

import pandas as pd

from macro_assets.engine.topic import Topic
from macro_assets.forecasting.variables import VARIABLES
from macro_assets.report.charts import Chart
from macro_assets.report.lookup import paths_in
from macro_assets.topics import forecast_tables
from macro_assets.topics.pooled import market, steps
from macro_assets.topics.pooled.fans import fan_layers
from macro_assets.topics.pooled.wording import summary


def _thumbnails(_: str, tables: Mapping[str, pd.DataFrame]) -> Iterator[Chart]:
    paths = paths_in(tables["forecasts"].query("path == 'model'"))
    for each in (VARIABLES["inflation"], VARIABLES["unemployment"]):
        layers = fan_layers(each.name, pd.Series(dtype=float), paths[each.name])
        yield Chart(f"forecast_{each.name}", each.label, each.measure, layers)


TOPIC = Topic(
    "pooled",
    steps=(*steps.STEPS, *market.STEPS),
    tables=(*forecast_tables.TABLES, market.MARKET_CURVES),
    models={"pooled": "Pooled forecast"},
    variables=forecast_tables.VARIABLES,
    summary=summary,
    thumbnails=_thumbnails,
)
