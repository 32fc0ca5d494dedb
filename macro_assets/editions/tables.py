"""The tables that every edition fills."""

from macro_assets.forecasting.variables import ESTIMATES, VARIABLES
from macro_assets.topics.forecast_tables import BANDS, CURVE, CURVE_DATE, PATH, PROBABILITIES
from macro_assets.warehouse.schema import (
    PERIOD,
    UNIT,
    Column,
    TableSpec,
    flag,
    integer,
    number,
    text,
)

EDITION = Column("edition", "BIGINT", "The edition's number, from 1", True, "edition")
_VARIABLE = text("variable", ", ".join([*VARIABLES, *ESTIMATES]), key=True)

EDITIONS = TableSpec(
    "editions",
    "One row for each edition: the outlook on its day, given everything in the sources",
    (
        EDITION,
        Column(
            "vintage", "VARCHAR", "The newest vintage that it could build on", derived="vintage"
        ),
        Column("published_at", "TIMESTAMP", "When it was made (UTC)", derived="published_at"),
        text("fitted_to", "The models' last quarter. Later months enter by the Kalman update"),
        Column("withdrawn", "BOOLEAN", "True if it was a mistake", derived="withdrawn"),
        Column("as_of", "DATE", "Last day of the newest month that it saw"),
        integer("compared_with", "The edition from which edition_changes starts"),
        number("cash_rate", "The rate in force, which the path hold keeps, %"),
        Column(
            "cash_rate_date", "DATE", "When it took effect, or else the end of the month averaged"
        ),
        Column("next_meeting", "DATE", "The RBA's first meeting that was still to come"),
        text("assumed_holds", "Past meetings whose decisions the sources lacked, taken as holds"),
        text("why_no_odds", "Why edition_meetings has no rows for it"),
        number(
            "anchor", "Expected inflation, which turns the real neutral rate into a nominal one"
        ),
        CURVE,
        CURVE_DATE,
        text("curve_file", "The file that held the curve"),
        text("curve_last_period", "Its last month, after which the model takes over"),
        text("market_evidence", "What the path model reads: futures, forward or two_year_yield"),
        number(
            "driver_remainder", "The most that edition_drivers shares out in a forecast, points"
        ),
        text("announced_prices", "The points that the settings add to coming quarters' CPI"),
        number("p_recession", "Chance of two falls in GDP running, by a year after fitted_to"),
        number("p_unemployment_rise", "Chance of unemployment half a point higher in that year"),
        text("warnings", "Doubts about its inputs, one a line"),
        text("cautions", "The same doubts, as the brief words them for its reader"),
    ),
)
TABLES = (
    EDITIONS,
    TableSpec(
        "edition_inputs",
        "The newest figure of each series that an edition read",
        (
            EDITION,
            text("series", "The source series, as named in catalog", key=True),
            text("last_period", "Its newest month or quarter"),
            number("value", "Its value then, in the catalogue's unit"),
            flag("overdue", "True if the other series show that a later figure should be out"),
        ),
    ),
    TableSpec(
        "edition_forecasts",
        "Each edition's history, as published, and its pooled forecast",
        (
            EDITION,
            PATH,
            _VARIABLE,
            *PERIOD,
            text(
                "status",
                "actual or forecast. For what is never observed, actual means up to fitted_to",
            ),
            *BANDS,
            UNIT,
        ),
    ),
    TableSpec(
        "edition_probabilities",
        "As forecast_probabilities, for each edition",
        (EDITION, PATH, *PERIOD, *PROBABILITIES),
    ),
    TableSpec(
        "edition_changes",
        "Why each median on the path model moved since the edition before. The parts sum to that",
        (
            EDITION,
            text(
                "cause",
                "A series with new figures, spending (the parts of GDP, income and house prices), "
                "market (a curve or the two-year yield), revisions, announced_prices, reestimation "
                "or model_change (the models or their settings were changed)",
                key=True,
            ),
            text("release", "prices, wages, jobs, output, rates or world, for a series"),
            text("reference_period", "The month or quarter of its most surprising new figure"),
            text("measure", "The unit of expected and actual"),
            number("expected", "That figure, as foreseen from those before it"),
            number("actual", "That figure, as published"),
            _VARIABLE,
            *PERIOD,
            number("change", "How far it moved the median, points"),
        ),
    ),
    TableSpec(
        "edition_outside_forecasts",
        "Each other forecaster's newest view, if it was current when the edition was made",
        (
            EDITION,
            text("source", "rba, market_economists, or the name in a user's file", key=True),
            Column("forecast_date", "DATE", "When it was made"),
            text("variable", "As in outside_forecasts", key=True),
            *PERIOD,
            number("value", "Per cent"),
            number("unseen", "How far figures released since it was made have moved ours, points"),
        ),
    ),
)
