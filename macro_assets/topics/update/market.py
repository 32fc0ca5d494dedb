"""The vintage's own forecast on the path that markets priced when it came out."""

import pandas as pd

from macro_assets.common.periods import by_period
from macro_assets.engine.fitting import for_model
from macro_assets.engine.intake import SOURCE_ASSET
from macro_assets.engine.step import Context, Step
from macro_assets.models.forecasts.rows import forecast_tables
from macro_assets.models.update.market import (
    Curve,
    cautions,
    choose_curve,
    market_path,
    why_no_curve,
)
from macro_assets.sources.outside import combine
from macro_assets.topics.data.series import holdings_of
from macro_assets.topics.fitted import from_context
from macro_assets.topics.pooled.forecaster import pooled_forecaster
from macro_assets.topics.update.tables import MARKET_CURVES
from macro_assets.warehouse.records import Result


def _curve(context: Context) -> Result:
    curves = combine(holdings_of(context).outside).curves
    curve = choose_curve(curves, context.vintage, newest=False)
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
    """From rows of `market_curves`."""
    if rows.empty:
        return None
    kind, date, file = rows[["curve", "curve_date", "file"]].iloc[0]
    rates = by_period(rows)["value"].sort_index()
    return Curve(kind, None if pd.isna(date) else pd.Timestamp(date), file, rates)


def _forecasts(context: Context) -> Result:
    curve = stored_curve(context.table("market_curve", MARKET_CURVES.name))
    if curve is None:
        return Result()
    outlook, var = from_context(context, "outlook"), from_context(context, "var")
    if not (outlook and var):
        return Result()
    ahead, month = pooled_forecaster(outlook, var), context.vintage.asfreq("M", "end")
    path = market_path(curve, pd.Series({month: outlook.cash_rate}), context.vintage, ahead)
    tables = forecast_tables({"market": ahead(path)}, outlook.inflation)
    notices = (f"The market path is {curve.describe()}.", *cautions(curve, month + 1))
    return Result(for_model("pooled", tables), notices=notices)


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
        _forecasts,
        group="outlook",
        part="pooled",
        inputs=("outlook", "var", "market_curve"),
    ),
)
