"""The parts of others' files that the record reads, so that no other part makes it stale."""

import pandas as pd

from macro_assets.common.periods import by_period, parse_periods
from macro_assets.engine.intake import SOURCE_ASSET
from macro_assets.engine.step import Context, Step
from macro_assets.forecasting.backtest.as_published import futures_rows, rba_first_prints
from macro_assets.forecasting.backtest.known_data import origin_of
from macro_assets.forecasting.backtest.scores import RBA
from macro_assets.forecasting.variables import OUTCOMES
from macro_assets.sources.outside import combine, first_prints_in
from macro_assets.topics.data.outside import STEP as OUTSIDE
from macro_assets.topics.data.outside import read_published
from macro_assets.topics.data.series import contents_of
from macro_assets.warehouse.records import Result

RBA_ROUNDS, FIRST_PRINTS, PAST_FUTURES = "rba_rounds", "first_prints", "past_futures"
_READ = ["forecast_date", "variable", "period", "value"]


def _rounds(context: Context) -> Result:
    forecasts, tables = read_published(context, "outside_forecasts"), {}
    forecasts = forecasts[(forecasts["source"] == RBA) & forecasts["variable"].isin(list(OUTCOMES))]
    history = read_published(context, "known_history")
    for name, rows in (("_forecasts", forecasts), ("_history", history)):
        matched = rows.loc[origin_of(rows["forecast_date"]) <= context.vintage, _READ]
        if len(matched):
            tables[name] = matched.astype({"period": str}).reset_index(drop=True)
    return Result(tables)


def read_rounds(context: Context, table: str) -> pd.DataFrame:
    """Read `_forecasts` or `_history` with real dates and quarters."""
    rows = context.table(RBA_ROUNDS, table).reindex(columns=_READ)
    return rows.assign(
        source=RBA,
        forecast_date=pd.to_datetime(rows["forecast_date"]),
        period=parse_periods(rows["period"], "Q"),
        value=rows["value"].astype(float),
    )


def _first_prints(context: Context) -> Result:
    found = (
        first_prints_in(contents_of(context).outside),
        rba_first_prints(read_published(context, "known_history")),
    )
    if not (held := [each for each in found if len(each)]):
        return Result()
    rows = pd.concat(held).drop_duplicates(["variable", "period"])
    rows = rows.loc[rows["period"] <= context.vintage, ["variable", "period", "value", "source"]]
    return Result({FIRST_PRINTS: rows.astype({"period": str})})


def read_first_prints(context: Context) -> dict[str, pd.Series]:
    rows = context.table(FIRST_PRINTS, FIRST_PRINTS)
    by_variable = rows.groupby("variable") if len(rows) else ()
    return {str(name): by_period(own)["value"] for name, own in by_variable}


def _futures(context: Context) -> Result:
    files = [each for each in contents_of(context).outside if each.table.kind == "curves"]
    rows = futures_rows(combine(files).curves, context.vintage)
    return Result({PAST_FUTURES: rows} if len(rows) else {})


STEPS = tuple(
    Step(name, text, run, "source_other", "data", inputs, after=after, batch="record_inputs")
    for name, text, run, inputs, after in (
        (RBA_ROUNDS, "The RBA's rounds that match an origin.", _rounds, (OUTSIDE.name,), ()),
        (
            FIRST_PRINTS,
            "Inflation, unemployment and GDP growth as first published, if the sources hold them.",
            _first_prints,
            (OUTSIDE.name,),
            (SOURCE_ASSET,),
        ),
        (PAST_FUTURES, "The futures curve of each past origin.", _futures, (), (SOURCE_ASSET,)),
    )
)
