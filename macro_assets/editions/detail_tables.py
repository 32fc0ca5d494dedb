"""What an edition says besides its forecast: the next releases, prices, supply and the cases."""

from macro_assets.editions.latest_releases import DECISION
from macro_assets.editions.next_releases import MOVED, RELEASE_NAMES
from macro_assets.editions.tables import EDITION
from macro_assets.forecasting.accounts import DRIVERS, OTHER
from macro_assets.topics.forecast_tables import BANDS
from macro_assets.warehouse.schema import PERIOD, UNIT, Column, TableSpec, flag, number, text

_CASE = text("case_name", "Its name in the settings", key=True)
_VARIABLE = text("variable", "As in edition_forecasts", key=True)

TABLES = (
    TableSpec(
        "edition_releases",
        "The newest issue of each main ABS release, and the newest decision, that an edition saw",
        (
            EDITION,
            text("release", ", ".join([*RELEASE_NAMES, DECISION]), key=True),
            text("reference_period", "The month or quarter that it covers, or the decision's day"),
            Column("released", "DATE", "The day on which it usually comes out"),
            text("variable", "As in next_releases", key=True),
            number("previous", "The month's or quarter's before, as revised, or the old target, %"),
            number("actual", "The figure, %"),
        ),
    ),
    TableSpec(
        "next_releases",
        "Each edition's figure for the coming issue of each main ABS release",
        (
            EDITION,
            text("release", ", ".join(RELEASE_NAMES), key=True),
            text("reference_period", "The month or quarter that it will cover"),
            Column("due", "DATE", "The day on which it comes out"),
            flag("due_is_estimated", "True if that is the usual day, and not the ABS calendar's"),
            text(
                "variable", "As in edition_forecasts, but a month's for a monthly release", key=True
            ),
            number("median", "Our figure, %"),
            *BANDS[-2:],
            number("usual_surprise", "A standard deviation of it, points"),
            text("effect_period", "The quarter in which the effects are measured"),
            *(
                number(f"{name}_effect", f"How far a figure that much higher would move {name}")
                for name in MOVED
            ),
        ),
    ),
    TableSpec(
        "edition_meetings",
        "What the edition's futures curve prices for the RBA's next three meetings",
        (
            EDITION,
            Column("meeting", "DATE", "The day of the decision", key=True),
            number("rate_before", "The cash rate that is priced going into it, %"),
            number("rate_after", "The rate that is priced after it, %"),
            number("p_rise", "Chance of a rise of 25bp, if the only other outcome is a hold"),
            number("p_cut", "Chance of a cut of 25bp, likewise"),
        ),
    ),
    TableSpec(
        "edition_rate_odds",
        "The model's chances for the cash rate at each quarter's end, against the rate in force",
        (
            EDITION,
            *PERIOD,
            number("higher", "Chance that it is at least 12.5 basis points higher"),
            number("same", "Chance that it is within that"),
            number("lower", "Chance that it is at least that much lower"),
            *(
                number(f"market_{x}", f"As {x}, from edition_meetings; null beyond its meetings")
                for x in ("higher", "same", "lower")
            ),
        ),
    ),
    TableSpec(
        "edition_cpi_nowcasts",
        "What the CPI's classes said of the quarter in each month, on the edition's data",
        (
            EDITION,
            *PERIOD,
            number("nowcast", "The quarter's trimmed mean, %, which the edition reads with noise"),
            number("class_trimmed_mean", "The classes' own trimmed mean for the quarter, %"),
            number("share_above_3", "Share of the basket rising faster than 3% a year in it"),
        ),
    ),
    TableSpec(
        "edition_cpi_classes",
        "Each expenditure class in the quarter of the edition's newest monthly CPI",
        (
            EDITION,
            text("name", "The class", key=True),
            *PERIOD,
            number("weight", "Per cent of the basket, at the quarter before's prices"),
            number("change", "In the quarter, seasonally adjusted and carried to its end, %"),
            number("contribution", "Points of class_trimmed_mean, to which these sum"),
            text("trimmed", "high or low if it is wholly trimmed away; otherwise null"),
        ),
    ),
    TableSpec(
        "edition_drivers",
        "What makes up each median on the path model, from fitted_to on. The parts sum to it",
        (
            EDITION,
            text("variable", "gdp_growth, gdp_growth_qq, inflation or cash_rate", key=True),
            *PERIOD,
            text(
                "driver",
                f"For GDP: {', '.join([*DRIVERS, OTHER])}. For inflation: target, labour_market, "
                "import_prices, oil, recent_surprises, other_models, market. For the cash rate: "
                "neutral, inflation, labour_market, past_decisions, market",
                key=True,
            ),
            number("contribution", "Points"),
        ),
    ),
    TableSpec(
        "edition_supply",
        "The edition's potential growth, by source. The parts sum to it",
        (
            EDITION,
            text("component", "population, hours_per_person or productivity", key=True),
            number("growth", "% a year. Productivity is what the estimate requires of it"),
            number("past_decade", "Its actual growth over the last ten years, % a year"),
        ),
    ),
    TableSpec(
        "edition_cases",
        "The named cases in the settings with which each edition was made",
        (
            EDITION,
            _CASE,
            text("label", "What the brief calls it"),
            flag("is_house_view", "True if the brief leads with it"),
            text("description", "What it assumes, in words"),
            text("settings", "Its path, shocks and assumptions, as JSON"),
            text("warnings", "What was left out of it or is doubtful, one a line"),
            flag("is_extreme", "True if it is too far from the model's forecast to be relied on"),
            number("p_recession", "As in editions, in this case"),
            number("p_unemployment_rise", "As in editions, in this case"),
        ),
    ),
    TableSpec(
        "edition_case_forecasts",
        "Each case's forecast, from the quarter after fitted_to, or that quarter if it is not out",
        (
            EDITION,
            _CASE,
            _VARIABLE,
            *PERIOD,
            *BANDS,
            number("p_in_band", "For inflation, the probability that it is from 2 to 3%"),
            UNIT,
        ),
    ),
)
