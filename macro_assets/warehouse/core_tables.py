"""The tables that every model fills, and with the bookkeeping the least that a warehouse holds."""

from macro_assets.warehouse import bookkeeping
from macro_assets.warehouse.schema import (
    MODEL,
    PERIOD,
    SUMMARY,
    UNIT,
    VINTAGE,
    Schema,
    TableSpec,
    number,
    result_table,
    text,
    timestamp,
)

_ESTIMATE = (
    MODEL,
    text("variable", "What is estimated; growth rates are year-ended", key=True),
    *PERIOD,
    *SUMMARY,
    number("p_below_zero", "Posterior probability that it is negative"),
    UNIT,
)

_TABLES = (
    result_table(
        "series",
        "Source series and transforms; the catalog table describes each",
        text("name", "The series", key=True),
        *PERIOD,
        number("value", "In the catalogue's unit"),
    ),
    result_table(
        "provenance",
        "The file behind each stretch of each source series",
        text("name", "The series", key=True),
        text("series_id", "The ID that was read, which differs for a stand-in"),
        text("file", "The file's name in its source"),
        text("sha256", "Checksum of the file, and its name under raw/"),
        text("first_period", "First period taken from this file", key=True),
        text("last_period", "Last period taken from this file"),
        text("note", "Any splice, stand-in or cut"),
    ),
    result_table(
        "model_inputs",
        "The data that each published fit read, which stay with it if it becomes stale",
        MODEL,
        text("name", "The series, with any lag", key=True),
        *PERIOD,
        number("value", "In the catalogue's unit"),
    ),
    result_table(
        "estimates",
        "Each model's estimated paths at each vintage; today's outlook is in today.outlook. A "
        "regime's probability is one number, in mean and median",
        *_ESTIMATE,
    ),
    TableSpec(
        "estimates_history",
        "Estimates that a rerun replaced, with the dates between which they stood",
        (
            VINTAGE,
            *_ESTIMATE,
            timestamp("stood_from", "When they were published", key=True),
            timestamp("stood_until", "When they were replaced"),
        ),
    ),
    result_table(
        "parameters",
        "Each model's estimated parameters. For a maximum likelihood fit, mean and median hold the "
        "estimate and sd its standard error",
        MODEL,
        text("parameter", "Its name in docs/", key=True),
        *SUMMARY,
        number("r_hat", "Rank R-hat"),
        number("ess_bulk", "Bulk effective sample size, over all chains"),
        number("ess_tail", "Tail effective sample size, over all chains"),
    ),
)

CORE = Schema((*bookkeeping.TABLES, *_TABLES))
