"""A forecast's bands as the layers of a chart."""

from dataclasses import replace

import pandas as pd

from macro_assets.report.charts import INFLATION_TARGET, Band, Layer, Line
from macro_assets.report.style import INK


def fan_layers(
    variable: str, history: pd.Series, rows: pd.DataFrame, name: str = "Forecast"
) -> list[Layer]:
    """Draw a fan that opens from the last observation, where there is one."""

    def joined(column: str) -> pd.Series:
        return pd.concat([history.tail(1), rows[column]]) if len(history) else rows[column]

    layers: list[Layer] = [Line("Actual", history, INK)] if len(history) else []
    layers += [
        Line(name, joined("median"), width=2.5),
        Band("70%", joined("hdi70_low"), joined("hdi70_high"), inner=True),
        Band("90%", joined("hdi_low"), joined("hdi_high")),
    ]
    return (
        [*layers, replace(INFLATION_TARGET, name="Target")] if variable == "inflation" else layers
    )
