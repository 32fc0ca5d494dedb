"""How estimates have moved between vintages, and how the scenarios fared."""

from macro_assets.warehouse.schema import View, number, result_table, text

_PREVIOUS = text("previous_vintage", "The vintage that this one is compared with")

TABLES = (
    result_table(
        "comparisons",
        "Why the newest NAIRU and output gap differ from the previous vintage's",
        _PREVIOUS,
        text("variable", "nairu or output_gap", key=True),
        text(
            "component",
            "total = method + revised_data + new_quarters, and new_quarters = hindsight + movement",
            key=True,
        ),
        number("from_value", "The median before this cause"),
        number("to_value", "The median after it"),
        number("change", "Their difference, points"),
        number("monte_carlo_error", "Standard error of the change that is due to sampling alone"),
    ),
    result_table(
        "outlook_comparisons",
        "Why the outlook's newest estimates and own forecasts differ from the previous vintage's",
        _PREVIOUS,
        text(
            "variable",
            "nairu, output_gap or neutral_rate, each in its vintage's last quarter; or a forecast: "
            "inflation, unemployment, gdp_growth or cash_rate",
            key=True,
        ),
        text("period", "The quarter of the new figure. Both vintages' forecasts are for it"),
        text(
            "component",
            "total = method + revised_data + new_quarters. new_quarters = expected + prices + "
            "wages + jobs + output + rates + world + reestimation, and for an estimate also "
            "hindsight + movement",
            key=True,
        ),
        number("from_value", "The median before this cause"),
        number("to_value", "The median after it"),
        number("change", "Their difference, points"),
        number("monte_carlo_error", "Standard error that is due to sampling; null for the news"),
    ),
    result_table(
        "input_revisions",
        "Revisions to the NAIRU model's inputs over the previous vintage's sample",
        _PREVIOUS,
        text("name", "The input; gdp_growth stands for log_gdp", key=True),
        number("rms_revision", "Root mean squared revision, in the input's unit"),
        number("relative_revision", "The same, over the input's standard deviation"),
        text("largest_period", "The quarter that was revised most"),
        number("largest_revision", "The revision in that quarter"),
    ),
)

_WHAT = {"model": "The model", "variable": "What is estimated"}
_CONDITION = "Scenarios assume an unchanged cash rate, so these are not forecast errors"

VIEWS = (
    View(
        "revisions",
        "Each quarter's first estimate, made when it was the newest quarter, beside the latest one",
        """
        WITH methods AS (
            SELECT vintage, coalesce(model, asset) AS model,
                   first(method_version ORDER BY posterior_file IS NULL, model IS NULL, asset)
                       AS version
            FROM results GROUP BY 1, 2
        )
        SELECT early.model, variable, period, early.date, v.kind AS first_kind,
               early.median AS first_median, early.hdi_low AS first_low,
               early.hdi_high AS first_high, late.vintage AS latest_vintage,
               late.median AS latest_median,
               CASE WHEN was.version = now.version THEN late.median - early.median END AS revision,
               CASE WHEN was.version = now.version
                    THEN late.median BETWEEN early.hdi_low AND early.hdi_high END AS band_held,
               coalesce(was.version = now.version, false) AS same_method
        FROM estimates early
        JOIN latest_estimates late USING (model, variable, period)
        JOIN vintages v ON v.vintage = early.vintage
        LEFT JOIN methods was ON (was.vintage, was.model) = (early.vintage, early.model)
        LEFT JOIN methods now ON (now.vintage, now.model) = (late.vintage, late.model)
        WHERE early.vintage = period AND early.vintage < late.vintage
          AND variable IN ('nairu', 'unemployment_gap', 'output_gap', 'potential_growth')
        ORDER BY early.model, variable, period
        """,
        {
            **_WHAT,
            "period": "The quarter, which is also the vintage of its first estimate",
            "date": "Last day of the quarter",
            "first_kind": "Kind of that vintage; a truncated one has no data revisions",
            "first_median": "The first estimate",
            "first_low": "Low end of its 90% interval",
            "first_high": "High end of its 90% interval",
            "latest_vintage": "The model's newest vintage",
            "latest_median": "That vintage's estimate for the same quarter",
            "revision": "Latest less first; null unless same_method",
            "band_held": "True if the latest estimate lies inside the first 90% interval",
            "same_method": "True if both vintages have the same results.method_version",
        },
    ),
    View(
        "revision_statistics",
        "The size of revisions. Recent quarters have had little time to be revised",
        """
        SELECT model, variable, count(revision) AS quarters, avg(revision) AS mean_revision,
               avg(abs(revision)) AS mean_absolute_revision,
               sqrt(avg(revision * revision)) AS rms_revision,
               max(abs(revision)) AS largest_revision, avg(band_held::INT) AS share_band_held,
               avg((sign(first_median) = sign(latest_median))::INT) FILTER (same_method)
                   AS share_same_sign,
               count(*) FILTER (NOT same_method) AS quarters_left_out
        FROM revisions GROUP BY model, variable ORDER BY model, variable
        """,
        {
            **_WHAT,
            "quarters": "First estimates that have a later one by the same method",
            "mean_revision": "Mean of latest less first",
            "mean_absolute_revision": "Mean size of a revision",
            "rms_revision": "Root mean squared revision",
            "largest_revision": "Size of the largest",
            "share_band_held": "How often the first 90% interval held the latest estimate",
            "share_same_sign": "How often the first and latest estimates have the same sign",
            "quarters_left_out": "First estimates that other code or settings made",
        },
    ),
    View(
        "scenario_errors",
        f"Each vintage's Monte Carlo hold scenario against what happened. {_CONDITION}",
        """
        WITH observed AS (
            SELECT vintage, model, period,
                   CASE name WHEN 'unemployment_rate' THEN 'unemployment'
                             WHEN 'trimmed_mean_qq' THEN 'inflation' ELSE name END AS variable,
                   CASE name WHEN 'trimmed_mean_qq' THEN 100 * (pow(1 + value / 100, 4) - 1)
                             ELSE value END AS value
            FROM model_inputs WHERE name IN ('unemployment_rate', 'trimmed_mean_qq', 'cash_rate')
        ), at_start AS (
            SELECT vintage, model, variable, arg_max(value, period) AS value, max(period) AS period
            FROM observed GROUP BY vintage, model, variable
        ), outcomes AS (
            SELECT period, variable, arg_max(value, vintage) AS value
            FROM observed GROUP BY period, variable
        )
        SELECT s.vintage, s.model, s.variable, s.period,
               4 * (s.period[1:4]::INT - origin.period[1:4]::INT)
                   + s.period[6]::INT - origin.period[6]::INT AS horizon,
               s.median AS hold, origin.value AS no_change, outcome.value AS actual,
               outcome.value BETWEEN s.hdi_low AND s.hdi_high AS band_held,
               rate.value - held.value AS cash_rate_move
        FROM scenarios s
        JOIN at_start origin ON (origin.vintage, origin.model, origin.variable)
                              = (s.vintage, s.model, s.variable)
        JOIN at_start held ON (held.vintage, held.model, held.variable)
                            = (s.vintage, s.model, 'cash_rate')
        JOIN outcomes outcome ON (outcome.period, outcome.variable) = (s.period, s.variable)
        JOIN outcomes rate ON (rate.period, rate.variable) = (s.period, 'cash_rate')
        WHERE s.scenario = 'hold' AND s.method = 'monte_carlo' AND s.variable != 'cash_rate'
        ORDER BY 1, 2, 3, 4
        """,
        {
            "vintage": "The vintage that made the scenario",
            "model": "The model",
            "variable": "unemployment, or inflation (quarterly trimmed mean, annualised)",
            "period": "The quarter projected",
            "horizon": "Quarters ahead",
            "hold": "The hold scenario's median",
            "no_change": "The last value known at the time",
            "actual": "The outcome, in the newest vintage",
            "band_held": "True if the outcome lies inside the scenario's 90% interval",
            "cash_rate_move": "How far the cash rate really moved by then, points",
        },
    ),
    View(
        "scenario_scores",
        f"The hold scenario's errors beside those of assuming no change. {_CONDITION}",
        """
        SELECT model, variable, horizon, count(*) AS vintages,
               sqrt(avg((hold - actual) ^ 2)) AS rmse_hold,
               sqrt(avg((no_change - actual) ^ 2)) AS rmse_no_change,
               avg(hold - actual) AS mean_error_hold, avg(band_held::INT) AS share_band_held,
               avg(abs(cash_rate_move)) AS mean_cash_rate_move
        FROM scenario_errors GROUP BY model, variable, horizon ORDER BY model, variable, horizon
        """,
        {
            "model": "The model",
            "variable": "unemployment or inflation",
            "horizon": "Quarters ahead",
            "vintages": "Vintages whose outcome is known",
            "rmse_hold": "Root mean squared error of the hold scenario's median",
            "rmse_no_change": "Root mean squared error of the last known value",
            "mean_error_hold": "Mean of scenario less outcome",
            "share_band_held": "How often the scenario's 90% interval held the outcome",
            "mean_cash_rate_move": "Mean size of the real move in the cash rate, points",
        },
    ),
)
