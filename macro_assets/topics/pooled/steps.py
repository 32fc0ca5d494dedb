"""The pooled forecast."""

import numpy as np

from macro_assets.common.checks import Check
from macro_assets.engine.fitting import for_model
from macro_assets.engine.step import AssetCheck, Context, Step
from macro_assets.models.forecasts.forecast import HORIZON
from macro_assets.models.forecasts.rows import forecast_tables
from macro_assets.topics.fitted import from_context
from macro_assets.topics.pooled.forecaster import pooled_forecaster
from macro_assets.warehouse.records import Result

MODEL = "pooled"
_SENSIBLE_WIDTH = (1.5, 5.0)


def _run(context: Context) -> Result:
    outlook, var = from_context(context, "outlook"), from_context(context, "var")
    if not (outlook and var):
        return Result()
    ahead = pooled_forecaster(outlook, var)
    by_path = {"model": ahead(), "hold": ahead(np.full(HORIZON, outlook.cash_rate))}
    tables = forecast_tables(by_path, outlook.inflation)
    row = tables["forecasts"].query("path == 'model' and variable == 'inflation' and horizon == 8")
    width, (low, high) = (row["hdi_high"] - row["hdi_low"]).item(), _SENSIBLE_WIDTH
    detail = (
        f"The 90% band for inflation two years out is {width:.1f} points wide, and should be from "
        f"{low:g} to {high:g}."
    )
    check = Check("band_width", low <= width <= high, width, None, detail, blocking=False)
    return Result(for_model(MODEL, tables), (check,), model=MODEL)


STEPS = (
    Step(
        MODEL,
        "The forecast to quote: the outlook's and the VAR's, equally weighted.",
        _run,
        group="outlook",
        part="pooled",
        inputs=("outlook", "var"),
        checks=(
            AssetCheck(
                "band_width",
                "The 90% band for inflation two years out is from 1.5 to 5 points wide.",
                blocking=False,
            ),
        ),
    ),
)
