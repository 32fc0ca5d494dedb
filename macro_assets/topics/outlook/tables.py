"""The outlook's responses, and the sensitivity of its neutral rate."""

from macro_assets.warehouse.schema import BAND, MODEL, PERIOD, integer, result_table, text

TABLES = (
    result_table(
        "responses",
        "What a shock does, as the difference from the forecast without it",
        MODEL,
        text(
            "shock",
            "cash_rate (+100bp for four quarters, then the rule), exchange_rate (a lasting −10% "
            "in the TWI) or oil (a lasting +10%)",
            key=True,
        ),
        text(
            "variable",
            "inflation (year-ended), unemployment, cash_rate, output_gap, or the level of gdp or "
            "of the exchange_rate",
            key=True,
        ),
        integer("horizon", "0 is the shock's first quarter", key=True),
        *BAND,
        text("unit", "points, or % for a level"),
    ),
    result_table(
        "neutral_rate_sensitivity",
        "The outlook's real neutral rate, in % a year, refitted with one assumption changed",
        text("assumption", "published, without_bond_yield, half_steps or double_steps", key=True),
        *PERIOD,
        *BAND,
    ),
)
