"""The outlook's responses, and the sensitivity of its neutral rate."""

from macro_assets.warehouse.schema import BAND, MODEL, PERIOD, integer, number, result_table, text

TABLES = (
    result_table(
        "responses",
        "What a shock does, as the difference from the forecast without it",
        MODEL,
        text(
            "shock",
            "cash_rate (+100bp for four quarters, then the rule), exchange_rate (a lasting −10% "
            "in the TWI), oil or terms_of_trade (a lasting +10%)",
            key=True,
        ),
        text(
            "variable",
            "inflation, headline_inflation or wage_growth (year-ended), unemployment, cash_rate, "
            "output_gap, or the level of gdp or of the exchange_rate",
            key=True,
        ),
        integer("horizon", "0 is the shock's first quarter", key=True),
        *BAND,
        text("unit", "points, or % for a level"),
    ),
    result_table(
        "local_projections",
        "The same shocks' effects by regression on 1986 to 2019, as a check on responses",
        text("shock", "oil, terms_of_trade or exchange_rate, each with the others held", key=True),
        text("variable", "gdp, unemployment, inflation or headline_inflation", key=True),
        integer("horizon", "0 is the shock's first quarter", key=True),
        number("estimate", "Points, or % for gdp"),
        number("low", "Low end of the 90% confidence interval"),
        number("high", "High end of the 90% confidence interval"),
    ),
    result_table(
        "neutral_rate_sensitivity",
        "The outlook's real neutral rate, in % a year, refitted with one assumption changed",
        text("assumption", "published, without_bond_yield, half_steps or double_steps", key=True),
        *PERIOD,
        *BAND,
    ),
)
