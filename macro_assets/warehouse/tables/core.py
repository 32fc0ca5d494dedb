"""Series, estimates and scenarios."""

from macro_assets.warehouse.schema import (
    BAND,
    MODEL,
    PERIOD,
    SUMMARY,
    VINTAGE,
    Column,
    Table,
    number,
    result_table,
    text,
    timestamp,
)

_UNIT = Column(
    "unit",
    "VARCHAR",
    "The variable's unit",
    derived="""CASE
        WHEN variable IN ('potential_output', 'gdp') THEN '100 × log $m'
        WHEN variable = 'unemployment_gap' THEN 'points'
        WHEN variable = 'output_gap' THEN '% of potential'
        WHEN variable IN ('nairu', 'unemployment') THEN '%'
        WHEN variable LIKE 'p_high%' THEN 'probability'
        ELSE '% a year' END""",
)
_ESTIMATE = (
    MODEL,
    text("variable", "What is estimated; growth rates are year-ended", key=True),
    *PERIOD,
    *SUMMARY,
    number("p_below_zero", "Posterior probability that it is negative"),
    _UNIT,
)
_SCENARIO = (
    MODEL,
    text("method", "deterministic (no shocks) or monte_carlo", key=True),
    text("scenario", "The move in the cash rate, from +200bp through hold to -200bp", key=True),
)

TABLES = (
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
        "Each model's estimated paths. A regime's probability is one number, in mean and median",
        *_ESTIMATE,
    ),
    Table(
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
        "Each model's estimated parameters. For the markov models, mean and median hold the "
        "maximum likelihood estimate and sd its standard error",
        MODEL,
        text("parameter", "Its name in docs/", key=True),
        *SUMMARY,
        number("r_hat", "Rank R-hat"),
        number("ess_bulk", "Bulk effective sample size, over all chains"),
        number("ess_tail", "Tail effective sample size, over all chains"),
    ),
    result_table(
        "scenarios",
        "The economy under a held move in the cash rate. These are not forecasts",
        *_SCENARIO,
        text("variable", "What is projected; inflation is quarterly, annualised", key=True),
        *PERIOD,
        *BAND,
        _UNIT,
    ),
    result_table(
        "scenario_outcomes",
        "Where each scenario ends",
        *_SCENARIO,
        *PERIOD,
        number("p_inflation_in_band", "Share of draws with annualised inflation of 2 to 3%"),
        number("p_inflation_above_band", "Share of draws with annualised inflation above 3%"),
        number("floor_share", "Share of draws in which unemployment reached its floor of 1%"),
    ),
)
