"""The step that publishes other people's forecasts, and the history as the RBA knew it."""

from collections import Counter

import pandas as pd

from macro_assets.common.periods import parse_periods
from macro_assets.engine.intake import SOURCE_ASSET
from macro_assets.engine.step import Context, Step
from macro_assets.sources.outside import Outside, combine
from macro_assets.topics.data.series import contents_of
from macro_assets.warehouse.records import Result
from macro_assets.warehouse.schema import PERIOD, Column, number, result_table, text

_MEASURE = text("note", "The measure, where it has varied, or the statistic of a survey")
_PER_CENT = number("value", "Per cent")

OUTSIDE_FORECASTS = result_table(
    "outside_forecasts",
    "Other people's forecasts. They are not cut at the vintage, and enter no model",
    text("source", "rba, market_economists, or the name in a user's file", key=True),
    Column("forecast_date", "DATE", "When it was made; the 1st if only the month is known", True),
    text(
        "variable",
        "inflation (underlying), headline_inflation, wage_growth or gdp_growth (all year-ended), "
        "unemployment, cash_rate or output_gap; or a survey's nairu, potential_growth or "
        "neutral_rate_nominal. The RBA's cash_rate is a quarter's average, unlike ours",
        key=True,
    ),
    *PERIOD,
    _PER_CENT,
    _MEASURE,
)
KNOWN_HISTORY = result_table(
    "known_history",
    "The data as they stood at each of the RBA's forecast rounds",
    Column("forecast_date", "DATE", "The first day of the round's month", True),
    text(
        "variable",
        "inflation (underlying), headline_inflation or gdp_growth (all year-ended), unemployment "
        "or "
        "gdp_growth_qq (quarterly)",
        key=True,
    ),
    *PERIOD,
    _PER_CENT,
    _MEASURE,
)


def _run(context: Context) -> Result:
    outside = combine(contents_of(context).outside)
    forecasts = outside.forecasts[outside.forecasts["variable"] != "gdp_growth_qq"]
    tables = {
        OUTSIDE_FORECASTS.name: _rows(forecasts),
        KNOWN_HISTORY.name: _rows(outside.history).drop(columns="source"),
        "provenance": _provenance(outside),
    }
    return Result(tables, notices=outside.notices)


def _rows(found: pd.DataFrame) -> pd.DataFrame:
    return found.drop(columns=["file", "sha256"]).assign(
        period=found["period"].astype(str), note=found["note"].where(found["note"] != "")
    )


def _provenance(outside: Outside) -> pd.DataFrame:
    rows = []
    taken: Counter[tuple[str, str]] = Counter()
    for name, found, who, date in (
        (OUTSIDE_FORECASTS.name, outside.forecasts, "source", "forecast_date"),
        (KNOWN_HISTORY.name, outside.history, "source", "forecast_date"),
        ("market_curves", outside.curves, "curve", "curve_date"),
    ):
        for (file, sha256), its in found.groupby(["file", "sha256"]):
            first, dates = str(its["period"].min()), its[date].dropna().dt.date
            when = f"dated {dates.min()} to {dates.max()}" if len(dates) else "undated"
            # The table's key is the name and first period, which two files may share.
            taken[name, first] += 1
            rows.append(
                {
                    "name": name if taken[name, first] == 1 else f"{name}_{taken[name, first]}",
                    "file": file,
                    "sha256": sha256,
                    "first_period": first,
                    "last_period": str(its["period"].max()),
                    "note": f"{', '.join(its[who].unique())}, {when}",
                }
            )
    return pd.DataFrame(rows)


def read_published(context: Context, table: str) -> pd.DataFrame:
    """Read either table with real dates and quarters, for a step that has this one as an input."""
    declared = {each.name: each for each in (OUTSIDE_FORECASTS, KNOWN_HISTORY)}[table]
    rows = context.table(STEP.name, table).reindex(columns=[c.name for c in declared.supplied])
    return rows.assign(
        forecast_date=pd.to_datetime(rows["forecast_date"]),
        period=parse_periods(rows["period"], "Q"),
        value=rows["value"].astype(float),
    )


STEP = Step(
    "outside_forecasts",
    "The forecasts of the RBA and others, if the sources hold any. They enter no model.",
    _run,
    group="source_other",
    part="data",
    after=(SOURCE_ASSET,),
)
