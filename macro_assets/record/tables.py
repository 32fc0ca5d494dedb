"""The record, its scores, and how each origin's fits went."""

from macro_assets.topics.forecast_tables import BANDS
from macro_assets.warehouse.schema import (
    MODEL,
    PERIOD,
    UNIT,
    VINTAGE,
    Column,
    View,
    flag,
    integer,
    number,
    result_table,
    text,
)

_ORIGIN = text(
    "origin",
    "The last quarter of CPI and jobs data. It matches the RBA's round in the quarter after",
    key=True,
)
_SAMPLE = text(
    "sample",
    "all or calm, alone or with _early (origins to 2014Q4), _late (after it) or _from_2007 (from "
    "2007Q4, when the RBA began to publish its forecasts)",
    key=True,
)
_VARIABLE = text("variable", "As in forecasts", key=True)
_HORIZON = integer("horizon", "Quarters after the origin", key=True)

TABLES = (
    result_table(
        "track_record",
        "What each model would have forecast at each origin. Ours were written with hindsight",
        _ORIGIN,
        MODEL,
        text(
            "variable",
            "As in forecasts; at horizon 0, a first estimate of nairu, output_gap or neutral_rate",
            key=True,
        ),
        _HORIZON,
        *PERIOD,
        *BANDS,
        number("outcome", "In this vintage's data, or its estimate; null if it is yet to come"),
        number("first_print", "The outcome as first published; null if first_prints lacks it"),
        number(
            "crps", "Continuous ranked probability score; the absolute error if there is no band"
        ),
        flag("calm", "False for forecasts made up to 2021Q4 for 2020Q1 or later"),
        UNIT,
    ),
    result_table(
        "track_scores",
        "Each model's accuracy, over all its own forecasts. Compare models in track_comparisons",
        MODEL,
        _VARIABLE,
        _HORIZON,
        _SAMPLE,
        integer("count", "Forecasts scored"),
        number("bias", "Mean of the median less the outcome, points"),
        number("rmse", "Root mean squared error of the median, points"),
        number("crps", "Mean continuous ranked probability score, points; lower is better"),
        number("coverage", "Share of outcomes inside the 90% band"),
        number("coverage_70", "Share of outcomes inside the 70% band"),
        number("coverage_se", "The standard error of coverage, if the band were right"),
        number("coverage_70_se", "That of coverage_70"),
        number("coverage_p_value", "Two-sided p-value for the 90% band holding 90%"),
        number("coverage_70_p_value", "Two-sided p-value for the 70% band holding 70%"),
        integer("first_print_count", "Forecasts whose outcome has a first print"),
        number("first_print_rmse", "Root mean squared error against those first prints, points"),
        number(
            "dm_statistic",
            "Diebold-Mariano against the RBA, on the forecasts that both made; below zero, this "
            "model did better",
        ),
        number("dm_p_value", "Its two-sided p-value"),
    ),
    result_table(
        "track_comparisons",
        "Each model against each benchmark, over the forecasts that those two made",
        MODEL,
        text(
            "benchmark", "rba, simple_rule, no_change or, for the details, ten_year_mean", key=True
        ),
        _VARIABLE,
        _HORIZON,
        _SAMPLE,
        text("outcome", "What both are scored against: newest or first_print", key=True),
        integer("count", "Forecasts that both made"),
        number("rmse", "The model's root mean squared error on them, points"),
        number("benchmark_rmse", "The benchmark's, points"),
        number("dm_statistic", "Diebold-Mariano; below zero, the model did better"),
        number("dm_p_value", "Its two-sided p-value"),
    ),
    result_table(
        "track_rate_odds",
        "The odds of a higher, the same or a lower cash rate, by Brier score: 0 is perfect",
        MODEL,
        _HORIZON,
        _SAMPLE,
        integer("count", "Forecasts scored"),
        number("brier", "The score of the odds as they are published"),
        number("uncalibrated_brier", "That of the draws, counted at 12.5 basis points"),
        number("frequency_brier", "That of each outcome's frequency from 1993 to the origin"),
        number("p_same", "The mean chance that was given to no change"),
        number("share_same", "How often there was none"),
    ),
    result_table(
        "first_prints",
        "Outcomes as first published, for the record. They enter no model",
        _VARIABLE,
        *PERIOD,
        number("value", "Per cent"),
        text("source", "abs (an archive of releases) or rba (the first round to know the quarter)"),
    ),
    result_table(
        "past_futures",
        "The cash rate that futures priced at the end of the month after each origin",
        _ORIGIN,
        _HORIZON,
        Column("curve_date", "DATE", "The day of the curve"),
        number("value", "For the last month of the quarter that is forecast, %"),
    ),
    result_table(
        "track_revisions",
        "How far first estimates were later revised, for those at least three years old",
        MODEL,
        text("variable", "nairu, output_gap or neutral_rate", key=True),
        _SAMPLE,
        integer("count", "First estimates"),
        number("mean_revision", "Mean of the newest estimate less the first, points"),
        number("rms_revision", "Root mean squared revision, points"),
        number("coverage", "Share of first 90% bands that hold the newest estimate"),
    ),
    result_table(
        "track_origins",
        "How each model's fits went at each origin of the record",
        _ORIGIN,
        MODEL,
        text("data", "as_known, or cut if GDP and unemployment are cut from later data"),
        flag("passed", "False if it has no forecast there"),
        number("r_hat", "The largest rank R-hat, which must be below 1.05"),
        number("ess_bulk", "The smallest bulk effective sample size, which must be at least 400"),
        text("detail", "Why it failed"),
    ),
)
TRACK_FUTURES = View(
    "track_futures",
    "Each model's forecasts of the cash rate against futures, at the origins that have both",
    """
    SELECT vintage, model, horizon, count(*) AS count, sqrt(avg((median - outcome) ^ 2)) AS rmse,
           sqrt(avg((value - outcome) ^ 2)) AS futures_rmse
    FROM track_record JOIN past_futures USING (vintage, origin, horizon)
    WHERE variable = 'cash_rate' AND outcome IS NOT NULL GROUP BY vintage, model, horizon
    """,
    {
        "vintage": VINTAGE.comment,
        "model": MODEL.comment,
        "horizon": _HORIZON.comment,
        "count": "Forecasts that both made",
        "rmse": "The model's root mean squared error on them, points",
        "futures_rmse": "That of futures, points",
    },
)
