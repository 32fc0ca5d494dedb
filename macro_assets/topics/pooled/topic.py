"""The pooled forecast."""

from collections.abc import Iterator, Mapping
from functools import partial

import pandas as pd

from macro_assets.common.checks import Check
from macro_assets.engine.fitting import for_model
from macro_assets.engine.step import AssetCheck, Context, Step
from macro_assets.engine.topic import Topic
from macro_assets.forecasting.pool import POOLED, Pool
from macro_assets.forecasting.variables import VARIABLES
from macro_assets.report.charts import Chart
from macro_assets.report.lookup import paths_in
from macro_assets.topics import forecast_tables, pool
from macro_assets.topics.fitted import pool_from_context
from macro_assets.topics.forecast_steps import usual_forecasts
from macro_assets.topics.pooled import market
from macro_assets.topics.pooled.fans import fan_layers
from macro_assets.topics.pooled.wording import summary
from macro_assets.warehouse.records import Result

_SENSIBLE_WIDTH = (1.5, 5.0)


def _run(pool: Pool, context: Context) -> Result:
    if not (fitted := pool_from_context(context, pool)):
        return Result()
    tables = usual_forecasts(fitted.forecast, fitted.lead)
    row = tables["forecasts"].query("path == 'model' and variable == 'inflation' and horizon == 8")
    width, (low, high) = (row["hdi_high"] - row["hdi_low"]).item(), _SENSIBLE_WIDTH
    detail = (
        f"The 90% band for inflation two years out is {width:.1f} points wide, and should be from "
        f"{low:g} to {high:g}."
    )
    check = Check("band_width", low <= width <= high, width, None, detail, blocking=False)
    return Result(for_model(POOLED, tables), (check,), model=POOLED)


STEPS = (
    Step(
        POOLED,
        "The weighted average of the models' forecasts, on the vintage's data alone. The asset "
        "`brief` has today's forecast.",
        partial(_run, pool()),
        group="outlook",
        part="pooled",
        inputs=pool().names,
        checks=(
            AssetCheck(
                "band_width",
                "The 90% band for inflation two years out is from 1.5 to 5 points wide.",
                blocking=False,
            ),
        ),
    ),
)


def _thumbnails(_: str, tables: Mapping[str, pd.DataFrame]) -> Iterator[Chart]:
    paths = paths_in(tables["forecasts"].query("path == 'model'"))
    for each in (VARIABLES["inflation"], VARIABLES["unemployment"]):
        layers = fan_layers(each.name, pd.Series(dtype=float), paths[each.name])
        yield Chart(f"forecast_{each.name}", each.label, each.measure, layers)


TOPIC = Topic(
    "pooled",
    steps=(*STEPS, *market.STEPS),
    tables=(*forecast_tables.TABLES, market.MARKET_CURVES),
    models={"pooled": "Pooled forecast"},
    variables=forecast_tables.VARIABLES,
    summary=summary,
    thumbnails=_thumbnails,
)
