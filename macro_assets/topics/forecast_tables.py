"""The tables and variables of every model that forecasts."""

from macro_assets.engine.topic import Variable
from macro_assets.topics.variables import LABOUR, NOMINAL, OUTPUT
from macro_assets.warehouse.schema import (
    BAND,
    MODEL,
    PERIOD,
    UNIT,
    integer,
    number,
    result_table,
    text,
)

VARIABLES = OUTPUT | LABOUR | NOMINAL | {"gdp_growth": Variable("GDP growth", "% a year")}
VARIABLE = text(
    "variable",
    "inflation (trimmed mean, year-ended), unemployment (quarterly average), gdp_growth "
    "(year-ended), cash_rate (the quarter's last month) or output_gap",
    key=True,
)
BANDS = (
    *BAND,
    number("hdi70_low", "Low end of the 70% highest density interval"),
    number("hdi70_high", "High end of the 70% highest density interval"),
)
_PATH = text("path", "The cash rate: model (it follows the model), hold or market", key=True)
_HORIZON = integer("horizon", "Quarters after the vintage")

TABLES = (
    result_table(
        "forecasts",
        "Forecasts, with the uncertainty of parameters, states and shocks. Quote the model pooled",
        MODEL,
        _PATH,
        VARIABLE,
        *PERIOD,
        _HORIZON,
        *BANDS,
        UNIT,
    ),
    result_table(
        "forecast_probabilities",
        "The chance of inflation being at target, and of policy being tight, in each quarter ahead",
        MODEL,
        _PATH,
        *PERIOD,
        _HORIZON,
        number("p_below_band", "Probability that year-ended trimmed mean inflation is below 2%"),
        number("p_in_band", "Probability that it is from 2 to 3%"),
        number("p_above_band", "Probability that it is above 3%"),
        number("p_policy_tight", "Probability that the cash rate is above neutral; null for var"),
    ),
    result_table(
        "target_returns",
        "When the median forecast of inflation, to one decimal, is back at target",
        MODEL,
        _PATH,
        text("goal", "band (inside 2 to 3, and staying there) or midpoint (2.5)", key=True),
        integer("horizon", "Quarters after the vintage: 0 if already, null if not in the forecast"),
        text("return_period", "That quarter"),
    ),
)
