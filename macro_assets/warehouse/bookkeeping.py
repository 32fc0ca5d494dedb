"""Tables that say what is published, from what, and whether it passed."""

import pandas as pd

from macro_assets.warehouse.layout import FORMAT_VERSION
from macro_assets.warehouse.schema import (
    VINTAGE,
    TableSpec,
    flag,
    integer,
    number,
    text,
    timestamp,
)

TABLES = (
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
