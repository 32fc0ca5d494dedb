"""Every warehouse has these tables: its own bookkeeping, and each model's results."""

import pandas as pd

from macro_assets.warehouse.layout import FORMAT_VERSION
from macro_assets.warehouse.schema import (
    MODEL,
    PERIOD,
    SUMMARY,
    UNIT,
    VINTAGE,
    Schema,
    TableSpec,
    flag,
    integer,
    number,
    result_table,
    text,
    timestamp,
)

_BOOKKEEPING = (
    TableSpec(
        "warehouse_format",
        "The version of this file's layout",
        (integer("version", "Rises when a release needs to migrate stored data", key=True),),
        load=lambda _: pd.DataFrame({"version": [FORMAT_VERSION]}),
    ),
    TableSpec(
        "vintages",
        "One row for each published vintage",
        (
            VINTAGE,
            text("kind", "as_published, truncated (cut from later data) or simulated"),
            timestamp("published_at", "When any of its results last changed"),
        ),
    ),
    TableSpec(
        "results",
        "Each published asset, with what it was built from",
        (
            VINTAGE,
            text("asset", "The Dagster asset", key=True),
            text("model", "The model, if the asset is a posterior or a set of scenarios"),
            flag("stale", "True if it no longer follows from the vintage's newest inputs"),
            text("stale_reason", "Why it is stale"),
            timestamp("published_at", "When these values were first published"),
            text("data_version", "Checksum of its values"),
            text("inputs", "JSON: the data version of each input that it was built from"),
            text("settings", "JSON: the settings that it read"),
            integer("seed", "Its random seed, if it needs one"),
            text("code_version", "Package version, and a checksum of the code that it ran"),
            flag("older_code", "True if the release that wrote this file has other code for it"),
            text("libraries", "JSON: versions of Python and the numerical libraries, if recorded"),
            text(
                "method_version",
                "Checksum of the code and settings of it and of all that it is built on, sampling "
                "and the reading of files apart; null if any of those has been replaced",
            ),
            text(
                "custom_settings",
                "Settings that are not the defaults, in it or in what it is built on; null if none",
            ),
            text("posterior_file", "Its NetCDF file, relative to the warehouse folder"),
            text("notices", "What the run said about it, one notice a line"),
        ),
    ),
    TableSpec(
        "checks",
        "The checks on the newest attempt at each asset, published or not",
        (
            VINTAGE,
            text("asset", "The Dagster asset", key=True),
            text("name", "The check", key=True),
            flag("passed", "Whether it passed"),
            number("value", "What was measured"),
            number("threshold", "The limit that it was held to"),
            flag("blocking", "True if failing stops publication; otherwise it only warns"),
            text("detail", "The cause, or the worst variable"),
        ),
    ),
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
        text("name", "The input; model_input_sources says what it is made from", key=True),
        *PERIOD,
        number("value", "As the model read it, after any lag or change of unit"),
    ),
    result_table(
        "model_input_series",
        "The series that each model input is computed from. A constant input has none",
        MODEL,
        text("name", "The input, as in model_inputs", key=True),
        text("series", "A series or transform in catalog, or else a model's estimate", key=True),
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
    result_table(
        "fixed_parameters",
        "The parameters that each sampled model takes as given, by default or from the settings",
        MODEL,
        text("parameter", "Its name, as the settings fixed and priors take it", key=True),
        number("value", "The value at which it was held"),
        text("meaning", "What it measures"),
    ),
)

CORE = Schema((*_BOOKKEEPING, *_TABLES))
