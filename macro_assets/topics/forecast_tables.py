"""The tables and variables of every model that forecasts."""

from macro_assets.forecasting.variables import VARIABLES as FORECAST_VARIABLES
from macro_assets.topics.variables import FORECAST, LABOUR, OUTPUT
from macro_assets.warehouse.schema import (
    BAND,
    MODEL,
    PERIOD,
    UNIT,
    Column,
    integer,
    number,
    result_table,
    text,
)

VARIABLES = OUTPUT | LABOUR | FORECAST
MEASURES = ", ".join(f"{name} ({x.measure.lower()})" for name, x in FORECAST_VARIABLES.items())
VARIABLE = text("variable", f"{MEASURES} or output_gap. Inflation is the trimmed mean", key=True)
BANDS = (
    *BAND,
    number("hdi70_low", "Low end of the 70% highest density interval"),
    number("hdi70_high", "High end of the 70% highest density interval"),
)
PATH = text(
    "path",
    "The cash rate: model (our forecast), hold or market (imposed). An edition's model reads "
    "market prices, and its rule is the same without them",
    key=True,
)
_HORIZON = integer("horizon", "Quarters after the vintage")
CURVE = text("curve", "The market curve that was used: futures, or forward (RBA F17)")
CURVE_DATE = Column("curve_date", "DATE", "Its date; null if its file gives none")
PROBABILITIES = (
    number("p_below_band", "Probability that year-ended trimmed mean inflation is below 2%"),
    number("p_in_band", "Probability that it is from 2 to 3%"),
    number("p_above_band", "Probability that it is above 3%"),
    number("p_policy_tight", "Probability that the cash rate is above neutral; null if unknown"),
)

TABLES = (
    result_table(
        "forecasts",
        "Each vintage's own forecasts, with the uncertainty of parameters, states and shocks",
        MODEL,
        PATH,
        VARIABLE,
        *PERIOD,
        _HORIZON,
        *BANDS,
        UNIT,
        note="Today's are in today.forecasts",
    ),
    result_table(
        "forecast_probabilities",
        "The chance of inflation being at target, and of policy being tight, in each quarter ahead",
        MODEL,
        PATH,
        *PERIOD,
        _HORIZON,
        *PROBABILITIES,
        note="Today's forecast is in today.outlook",
    ),
    result_table(
        "target_returns",
        "When the median forecast of inflation, to one decimal, is back at target",
        MODEL,
        PATH,
        text("goal", "band (inside 2 to 3, and staying there) or midpoint (2.5)", key=True),
        integer("horizon", "Quarters after the vintage: 0 if already, null if not in the forecast"),
        text("return_period", "That quarter"),
        note="Today's forecast is in today.outlook",
    ),
)
