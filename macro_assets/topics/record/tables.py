"""The record, its scores, and how each origin's fits went."""

from macro_assets.topics.forecast_tables import BANDS
from macro_assets.warehouse.schema import (
    MODEL,
    PERIOD,
    UNIT,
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
        integer("horizon", "Quarters after the origin", key=True),
        *PERIOD,
        *BANDS,
        number("outcome", "In this vintage's data, or its estimate; null if it is yet to come"),
        number(
            "crps", "Continuous ranked probability score; the absolute error if there is no band"
        ),
        flag("calm", "False for forecasts made up to 2021Q4 for 2020Q1 or later"),
        UNIT,
    ),
    result_table(
        "track_scores",
        "Accuracy, over the forecasts that every model made",
        MODEL,
        text("variable", "As in forecasts", key=True),
        integer("horizon", "Quarters after the origin", key=True),
        _SAMPLE,
        integer("count", "Forecasts scored"),
        number("bias", "Mean of the median less the outcome, points"),
        number("rmse", "Root mean squared error of the median, points"),
        number("crps", "Mean continuous ranked probability score, points; lower is better"),
        number("coverage", "Share of outcomes inside the 90% band"),
        number("coverage_70", "Share of outcomes inside the 70% band"),
        number(
            "dm_statistic", "Diebold-Mariano against the RBA; below zero, this model did better"
        ),
        number("dm_p_value", "Its two-sided p-value"),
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
