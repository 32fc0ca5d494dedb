"""The `headline` view."""

from macro_assets.topics.custom_settings import COMMENT, custom_settings_of
from macro_assets.warehouse.schema import DATE, STALE, VINTAGE, View


def _pick(variable: str, column: str = "median", model: str = "nairu") -> str:
    return f"max(e.{column}) FILTER (e.model = '{model}' AND e.variable = '{variable}')"


def _input(name: str) -> str:
    return f"max(value) FILTER (name = '{name}')"


_ESTIMATED = {
    "nairu": (_pick("nairu"), "Median NAIRU, %"),
    "nairu_low": (_pick("nairu", "hdi_low"), "Low end of its 90% interval"),
    "nairu_high": (_pick("nairu", "hdi_high"), "High end of its 90% interval"),
    "unemployment_gap": (_pick("unemployment_gap"), "Unemployment less the NAIRU, points"),
    "p_below_nairu": (
        _pick("unemployment_gap", "p_below_zero"),
        "Probability that unemployment is below the NAIRU",
    ),
    "output_gap": (_pick("output_gap"), "Median output gap, % of potential"),
    "output_gap_low": (_pick("output_gap", "hdi_low"), "Low end of its 90% interval"),
    "output_gap_high": (_pick("output_gap", "hdi_high"), "High end of its 90% interval"),
    "potential_growth": (_pick("potential_growth"), "Median year-ended potential growth, %"),
    "expectations": (
        _pick("expectations", model="expectations_target"),
        "Median inflation expectations in the target model, %",
    ),
}
_OBSERVED = {
    "unemployment_rate": "Unemployment rate, as the NAIRU model read it, %",
    "trimmed_mean_yy": "Year-ended trimmed mean inflation, as the NAIRU model read it, %",
    "cash_rate": "Cash rate, as the NAIRU model read it, %",
}

HEADLINE = View(
    "headline",
    "The NAIRU model's numbers, by vintage and quarter. Today's outlook is in today.outlook",
    f"""
    WITH estimated AS (
        SELECT vintage, period, date, bool_or(stale) AS stale,
               {", ".join(f"{sql} AS {name}" for name, (sql, _) in _ESTIMATED.items())}
        FROM estimates e WHERE model IN ('nairu', 'expectations_target')
        GROUP BY vintage, period, date
    ), observed AS (
        SELECT vintage, period, {", ".join(f"{_input(name)} AS {name}" for name in _OBSERVED)}
        FROM model_inputs WHERE model = 'nairu' GROUP BY vintage, period
    ), custom AS (
        {custom_settings_of("nairu", "expectations_target")}
    )
    SELECT vintage, kind, period, date, {", ".join([*_ESTIMATED, *_OBSERVED])}, stale,
           custom_settings
    FROM estimated JOIN observed USING (vintage, period) JOIN vintages USING (vintage)
    LEFT JOIN custom USING (vintage)
    ORDER BY vintage, period
    """,
    {
        "vintage": VINTAGE.comment,
        "kind": "as_published, truncated or simulated",
        "period": "The quarter",
        "date": DATE.comment,
        **{name: comment for name, (_, comment) in _ESTIMATED.items()},
        **_OBSERVED,
        "stale": STALE.comment,
        "custom_settings": COMMENT,
    },
)
