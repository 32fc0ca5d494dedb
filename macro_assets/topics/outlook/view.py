"""The `outlook` view."""

from macro_assets.topics import POOL
from macro_assets.topics.custom_settings import COMMENT, custom_settings_of
from macro_assets.warehouse.schema import DATE, STALE, VINTAGE, View

_BANDED = {
    "inflation": "Year-ended trimmed mean inflation, %",
    "unemployment": "Unemployment rate, quarterly average, %",
    "gdp_growth": "Year-ended GDP growth, %",
    "cash_rate": "Cash rate in the quarter's last month, %",
    "output_gap": "Output gap, % of potential",
    "nairu": "NAIRU, %",
    "neutral_rate": "Real neutral rate, %",
}
_PLAIN = {
    "unemployment_gap": "Unemployment less the NAIRU, points",
    "potential_growth": "Trend growth of potential output, % a year",
    "policy_stance": "Cash rate less the neutral rate and the inflation anchor, points",
}
_PROBABILITIES = {
    "p_policy_tight": "Probability that the cash rate is above neutral",
    "p_inflation_in_band": "Probability that inflation is from 2 to 3%; forecasts only",
}
_ENDS = {"low": "Low end of its 90% interval", "high": "High end of its 90% interval"}

_COLUMNS = {
    **{
        column: (f"max({source}) FILTER (variable = '{name}')", comment)
        for name, meaning in _BANDED.items()
        for column, source, comment in (
            (name, "median", meaning),
            *((f"{name}_{end}", f"hdi_{end}", said) for end, said in _ENDS.items()),
        )
    },
    **{
        name: (f"max(median) FILTER (variable = '{name}')", comment)
        for name, comment in (_PLAIN | _PROBABILITIES).items()
    },
}

OUTLOOK = View(
    "outlook",
    "Each vintage's own history and forecast, one row a quarter; today's is in today.outlook. "
    "Estimates and forecasts are medians, and the cash rate follows the model",
    f"""
    WITH fits AS (
        SELECT vintage, model FROM results WHERE asset = 'outlook' AND model = 'outlook'
    ), leading_model AS (
        SELECT vintage, max(model) AS model, 'model' AS path FROM results
        WHERE (asset, model) IN (('pooled', 'pooled'), ('outlook', 'outlook')) GROUP BY vintage
    ), estimated AS (
        FROM estimates JOIN fits USING (vintage, model)
    ), observed AS (
        FROM model_inputs JOIN fits USING (vintage, model)
    ), chances AS (
        FROM forecast_probabilities JOIN leading_model USING (vintage, model, path)
    ), custom AS (
        {custom_settings_of(*POOL)}
    ), long AS (
        SELECT vintage, period, date, stale, variable, median, hdi_low, hdi_high,
               NULL::VARCHAR AS forecast_model
        FROM estimated
        UNION ALL BY NAME
        SELECT vintage, period, date, stale, 'p_policy_tight' AS variable,
               1 - p_below_zero AS median
        FROM estimated WHERE variable = 'policy_stance'
        UNION ALL BY NAME
        SELECT vintage, period, date, stale, value AS median,
               replace(name, 'trimmed_mean_yy', 'inflation') AS variable
        FROM observed WHERE name IN ('trimmed_mean_yy', 'unemployment', 'cash_rate')
        UNION ALL BY NAME
        SELECT vintage, period, date, stale, 'gdp_growth' AS variable,
               100 * (exp((value - lag(value, 4) OVER (PARTITION BY vintage ORDER BY period))
                          / 100) - 1) AS median
        FROM observed WHERE name = 'log_gdp'
        UNION ALL BY NAME
        SELECT vintage, period, date, stale, variable, median, hdi_low, hdi_high,
               model AS forecast_model
        FROM forecasts JOIN leading_model USING (vintage, model, path)
        UNION ALL BY NAME
        SELECT vintage, period, date, stale, 'p_policy_tight' AS variable, p_policy_tight AS median
        FROM chances
        UNION ALL BY NAME
        SELECT vintage, period, date, stale, 'p_inflation_in_band' AS variable, p_in_band AS median
        FROM chances
    )
    SELECT vintage, kind, period, date, period > vintage AS is_forecast,
           {", ".join(f"{sql} AS {name}" for name, (sql, _) in _COLUMNS.items())},
           max(forecast_model) AS forecast_model, bool_or(stale) AS stale, custom_settings
    FROM long JOIN vintages USING (vintage) LEFT JOIN custom USING (vintage)
    GROUP BY vintage, kind, period, date, custom_settings ORDER BY vintage, period
    """,
    {
        "vintage": VINTAGE.comment,
        "kind": "as_published, truncated or simulated",
        "period": "The quarter",
        "date": DATE.comment,
        "is_forecast": "True after the vintage",
        **{name: comment for name, (_, comment) in _COLUMNS.items()},
        "forecast_model": "pooled, or outlook where that alone is published",
        "stale": STALE.comment,
        "custom_settings": COMMENT,
    },
)
