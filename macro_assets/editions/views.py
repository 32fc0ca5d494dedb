"""Views of the editions: the newest, beside the RBA's forecasts and the outcomes, and by year."""

from macro_assets.editions.tables import EDITION
from macro_assets.forecasting.variables import (
    DETAIL_VARIABLES,
    ESTIMATES,
    HEADLINES,
    OUTCOMES,
    VARIABLES,
)
from macro_assets.topics.forecast_tables import BANDS
from macro_assets.warehouse.schema import DATE, UNIT, View, literal

_KEY = {
    "edition": EDITION.comment,
    "variable": "As in edition_forecasts",
    "period": "The quarter that was forecast",
    "date": DATE.comment,
}
_COMBINED = "Half our pooled median and half the RBA's forecast"

EDITION_LEADS = View(
    "edition_leads",
    "The forecast that each edition's brief leads with: its house view, or else the model's",
    f"""
    SELECT edition, variable, period, own.date, status,
           CASE WHEN house.median IS NULL THEN 'model' ELSE 'house' END AS whose,
           {", ".join(f"coalesce(house.{x.name}, own.{x.name}) AS {x.name}" for x in BANDS)},
           own.median AS model_median, own.unit
    FROM edition_forecasts AS own LEFT JOIN (
        SELECT *, 'forecast' AS status
        FROM edition_case_forecasts JOIN edition_cases USING (edition, case_name)
        WHERE is_house_view
    ) AS house USING (edition, variable, period, status)
    WHERE path = 'model'
    """,
    {
        **_KEY,
        "status": "As in edition_forecasts",
        "whose": "house if the row is the house view's forecast, and otherwise model",
        **{each.name: each.comment for each in BANDS},
        "model_median": "The model's own median",
        "unit": UNIT.comment,
    },
)
EDITION_COMBINED = View(
    "edition_combined",
    "The forecast combined, for each edition that had a current RBA round, in the quarters that "
    "the round covers. It has no band",
    f"""
    SELECT edition, variable, period, ours.date, median AS pooled, value AS rba,
           forecast_date AS rba_date, (median + value) / 2 AS combined
    FROM edition_forecasts AS ours JOIN edition_outside_forecasts USING (edition, variable, period)
    WHERE path = 'model' AND status = 'forecast' AND source = 'rba'
      AND variable IN ({", ".join(map(literal, OUTCOMES))})
    """,
    {
        **_KEY,
        "pooled": "Our median, with the cash rate following the model",
        "rba": "The RBA's forecast",
        "rba_date": "When the RBA made it",
        "combined": _COMBINED,
    },
)
LIVE_RECORD = View(
    "live_record",
    "Every edition's forecasts on the path model, scored as later editions bring the outcomes. "
    "No hindsight can enter it. Withdrawn editions are left out",
    f"""
    WITH standing AS (
        SELECT edition_forecasts.*, fitted_to FROM edition_forecasts JOIN editions USING (edition)
        WHERE NOT withdrawn AND path = 'model'
          AND variable IN ({", ".join(map(literal, VARIABLES))})
    ), outcomes AS (
        SELECT variable, period, min(edition) AS first_edition,
               arg_min(median, edition) AS first_print, arg_max(median, edition) AS outcome
        FROM standing WHERE status = 'actual' GROUP BY variable, period
    )
    SELECT edition, variable, period, standing.date,
           4 * (period[1:4]::BIGINT - fitted_to[1:4]::BIGINT)
             + period[6]::BIGINT - fitted_to[6]::BIGINT AS horizon,
           {", ".join(each.name for each in BANDS)}, rba, combined, first_print, outcome,
           median - first_print AS first_print_error, median - outcome AS error,
           outcome BETWEEN hdi_low AND hdi_high AS in_band,
           outcome BETWEEN hdi70_low AND hdi70_high AS in_band_70,
           house, house - outcome AS house_error
    FROM standing LEFT JOIN outcomes USING (variable, period)
    LEFT JOIN (
        SELECT edition, variable, period, median AS house FROM edition_leads WHERE whose = 'house'
    ) USING (edition, variable, period)
    LEFT JOIN edition_combined USING (edition, variable, period)
    WHERE status = 'forecast' AND coalesce(edition < first_edition, true)
    """,
    {
        **_KEY,
        "horizon": "Quarters after the edition's fitted_to",
        **{each.name: each.comment for each in BANDS},
        "rba": "The RBA's forecast, if the edition had a current round",
        "combined": _COMBINED,
        "first_print": "The figure in the first edition to have it; null if it is yet to come",
        "outcome": "The figure in the newest edition to have it",
        "first_print_error": "The median less the first print, points",
        "error": "The median less the outcome, points",
        "in_band": "True if the 90% band held the outcome",
        "in_band_70": "True if the 70% band held it",
        "house": "The house view's median, if the edition had one",
        "house_error": "That less the outcome, points",
    },
)
EDITION_YEARS = View(
    "edition_years",
    "Each edition's medians by calendar and financial year, as the mean of four quarters. For "
    "year-ended growth that is the year-average growth, to about 0.01",
    f"""
    SELECT edition, variable, basis,
           CASE basis WHEN 'calendar' THEN year(date)::VARCHAR
                ELSE printf('%d-%02d', year(date - 200), (year(date - 200) + 1) % 100) END AS year,
           avg(median) AS average, bool_or(status = 'forecast') AS is_forecast
    FROM edition_forecasts, (VALUES ('calendar'), ('financial')) AS bases (basis)
    WHERE path = 'model' AND variable IN ({", ".join(map(literal, HEADLINES))})
    GROUP BY ALL HAVING count(*) = 4
    """,
    {
        "edition": EDITION.comment,
        "variable": _KEY["variable"],
        "basis": "calendar, or financial (July to June)",
        "year": "Such as 2026, or 2026-27",
        "average": "Per cent",
        "is_forecast": "True if any of its quarters is yet to be published",
    },
)


_LABELS = {name: f"{x.label} ({x.measure.lower()})" for name, x in VARIABLES.items()} | ESTIMATES
_COLUMNS = {
    column: (f"max({source}) FILTER (variable = '{name}')", comment)
    for name, label in _LABELS.items()
    for column, source, comment in (
        (name, "median", label),
        (f"{name}_low", "hdi_low", "Low end of its 90% interval"),
        (f"{name}_high", "hdi_high", "High end of its 90% interval"),
    )
}
_DETAILS = ", ".join(map(literal, DETAIL_VARIABLES))
NEWEST = "edition = (SELECT max(edition) FROM main.editions WHERE NOT withdrawn)"


def outlook_view(name: str, comment: str, rows: str) -> View:
    """Declare a view of the newest edition's `rows`, with a column for each variable."""
    query = f"""
    SELECT edition, period, date,
           bool_or(status = 'forecast' AND variable NOT IN ({_DETAILS})) AS is_forecast,
           {", ".join(f"{sql} AS {column}" for column, (sql, _) in _COLUMNS.items())}
    FROM {rows} WHERE {NEWEST}
    GROUP BY edition, period, date ORDER BY period
    """
    columns = {
        "edition": EDITION.comment,
        "period": "The quarter",
        "date": DATE.comment,
        "is_forecast": "True if any of the quarter's figures, details aside, is yet to come",
        **{column: comment for column, (_, comment) in _COLUMNS.items()},
    }
    return View(name, comment, query, columns)


CURRENT_OUTLOOK = outlook_view(
    "current_outlook",
    "The model's outlook, one row a quarter: the newest edition's history as published, and then "
    "its median forecast with the cash rate following the model. No house view enters it",
    "(FROM edition_forecasts WHERE path = 'model')",
)
