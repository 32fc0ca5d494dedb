"""The vintage's own forecast on the path that markets priced when it came out."""

from functools import partial

import pandas as pd

from macro_assets.common.periods import by_period
from macro_assets.engine.fitting import for_model
from macro_assets.engine.intake import SOURCE_ASSET
from macro_assets.engine.step import Context, Step
from macro_assets.forecasting.pool import POOLED, Pool
from macro_assets.forecasting.rows import forecast_tables
from macro_assets.forecasting.update.market import market_path
from macro_assets.sources.market_curves import Curve, cautions, choose_curve, why_no_curve
from macro_assets.sources.outside import combine
from macro_assets.topics import pool
from macro_assets.topics.data.series import contents_of
from macro_assets.topics.fitted import pool_from_context
from macro_assets.topics.forecast_tables import CURVE, CURVE_DATE
from macro_assets.warehouse.records import Result
from macro_assets.warehouse.schema import PERIOD, number, result_table, text

MARKET_CURVES = result_table(
    "market_curves",
    "The curve behind the path market in forecasts. It is dated after the vintage, and changes no "
    "estimate",
    CURVE,
    CURVE_DATE,
    text("file", "The file that held it"),
    *PERIOD,
    number("value", "The cash rate that it prices for that month, %"),
)


def _curve(context: Context) -> Result:
    curves = combine(contents_of(context).outside).curves
    curve = choose_curve(curves, context.vintage)
    if curve is None:
        return Result(
            notices=(f"There is no market path: {why_no_curve(curves, context.vintage)}.",)
        )
    rows = pd.DataFrame({"period": curve.rates.index.astype(str), "value": curve.rates.to_numpy()})
    rows = rows.assign(
        curve=curve.kind, curve_date=curve.date and curve.date.date(), file=curve.file
    )
    return Result({MARKET_CURVES.name: rows})


def stored_curve(rows: pd.DataFrame) -> Curve | None:
    """Rebuild the curve from its rows of `market_curves`."""
    if rows.empty:
        return None
    kind, date, file = rows[["curve", "curve_date", "file"]].iloc[0]
    rates = by_period(rows)["value"].sort_index()
    return Curve(kind, None if pd.isna(date) else pd.Timestamp(date), file, rates)


def _forecasts(pool: Pool, context: Context) -> Result:
    curve = stored_curve(context.table("market_curve", MARKET_CURVES.name))
    if curve is None or not (fitted := pool_from_context(context, pool)):
        return Result()
    lead = fitted.lead
    ahead, month = fitted.forecast, context.vintage.asfreq("M", "end")
    path = market_path(curve, pd.Series({month: lead.cash_rate}), context.vintage, ahead)
    tables = forecast_tables({"market": ahead(path)}, lead.inflation)
    said = " ".join([f"The market path is {curve.describe()}.", *cautions(curve, month + 1)])
    return Result(
        for_model(POOLED, tables), notices=(f"For the vintage, before later news: {said}",)
    )


STEPS = (
    Step(
        "market_curve",
        "The cash rate that markets priced when the vintage came out, if the sources hold a curve.",
        _curve,
        group="outlook",
        part="pooled",
        after=(SOURCE_ASSET,),
    ),
    Step(
        "market_forecasts",
        "The pooled forecast with the cash rate on that curve.",
        partial(_forecasts, pool()),
        group="outlook",
        part="pooled",
        inputs=(*pool().names, "market_curve"),
    ),
)
