"""Where the economy is heading."""

from collections.abc import Iterator

import pandas as pd

from macro_assets.common.periods import by_period
from macro_assets.report.blocks import Block, Section
from macro_assets.report.charts import INFLATION_TARGET, Band, Chart, Layer, Line
from macro_assets.report.lookup import paths_in
from macro_assets.report.style import INK
from macro_assets.topics.pooled.wording import ROWS, forecast_table
from macro_assets.warehouse.snapshot import Snapshot

_QUARTERS_OF_HISTORY = 28


def fan(variable: str, rows: pd.DataFrame, history: pd.Series) -> Chart:
    """The fan opens from the last observation, where there is one."""

    def joined(column: str) -> pd.Series:
        return pd.concat([history.tail(1), rows[column]]) if len(history) else rows[column]

    layers: list[Layer] = [
        Line("Forecast", joined("median"), width=2.5),
        Band("70% and 90% intervals", joined("hdi70_low"), joined("hdi70_high")),
        Band("", joined("hdi_low"), joined("hdi_high")),
    ]
    if len(history):
        layers.insert(0, Line("Actual", history.tail(_QUARTERS_OF_HISTORY), INK))
    if variable == "inflation":
        layers.append(INFLATION_TARGET)
    unit = "Per cent, year-ended" if variable in ("inflation", "gdp_growth") else "Per cent"
    return Chart(f"forecast.{variable}", ROWS[variable], unit, layers, width="half")


def _build(published: Snapshot) -> Iterator[Block]:
    if table := forecast_table(published, "pooled"):
        history = by_period(published.rows("outlook").query("not is_forecast"))
        paths = paths_in(published.rows("forecasts", model="pooled", path="model"))
        yield from (fan(name, paths[name], history[name]) for name in ROWS)
        yield table


SECTION = Section("forecast", "Where it is heading", _build, assets=("pooled",))
