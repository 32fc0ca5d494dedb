"""The schema `today` has views of the newest edition, which are all that most analysts need.

Like the brief, they give the house view if there is one, unless a row or column says `model`.
"""

from macro_assets.editions import detail_tables, tables
from macro_assets.editions.changes import JUDGEMENT
from macro_assets.editions.views import EDITION_LEADS, LIVE_RECORD, NEWEST, outlook_view
from macro_assets.warehouse.schema import View

_COLUMNS = {
    table.name: {column.name: column.comment for column in table.columns}
    for table in (*tables.TABLES, *detail_tables.TABLES)
}
_HOUSE = "main.edition_leads WHERE whose = 'house'"
_SCORED = ("edition", "variable", "period", "date", "horizon", "rba", "first_print", "outcome")

_FORECASTS = f"""
    FROM main.edition_forecasts WHERE {NEWEST}
    UNION ALL BY NAME
    SELECT * EXCLUDE (whose, model_median), 'house' AS path FROM main.edition_leads
    WHERE {NEWEST} AND edition IN (SELECT edition FROM {_HOUSE})
"""
_CHANGES = f"""
    FROM main.edition_changes WHERE {NEWEST}
    UNION ALL BY NAME
    SELECT edition, '{JUDGEMENT}' AS cause, variable, period, now.date,
           (now.median - now.model_median) - (before.median - before.model_median) AS change
    FROM main.edition_leads AS now JOIN main.editions USING (edition)
    JOIN (SELECT * EXCLUDE (edition), edition AS compared_with FROM main.edition_leads) AS before
      USING (compared_with, variable, period)
    WHERE {NEWEST} AND 'house' IN (now.whose, before.whose)
"""
_DRIVERS = f"""
    FROM main.edition_drivers WHERE {NEWEST}
    UNION ALL BY NAME
    SELECT edition, variable, period, date, '{JUDGEMENT}' AS driver,
           median - model_median AS contribution
    FROM (FROM {_HOUSE}) AS house SEMI JOIN main.edition_drivers USING (edition, variable, period)
    WHERE {NEWEST}
"""
_RELEASES = f"""
    SELECT coming.* REPLACE (
               coalesce(house.median, coming.median) AS median,
               coalesce(house.hdi70_low, coming.hdi70_low) AS hdi70_low,
               coalesce(house.hdi70_high, coming.hdi70_high) AS hdi70_high
           ), coalesce(whose, 'model') AS whose
    FROM main.next_releases AS coming
    LEFT JOIN (SELECT *, period AS reference_period FROM {_HOUSE}) AS house
      USING (edition, variable, reference_period)
    WHERE {NEWEST}
"""
_RECORD = f"""
    SELECT {", ".join(_SCORED)}, coalesce(house, median) AS median,
           coalesce(house_error, error) AS error, median AS model_median, error AS model_error
    FROM main.live_record WHERE outcome IS NOT NULL
"""

VIEWS = (
    outlook_view(
        "today.outlook",
        "Today's outlook, one row a quarter: history as published, and then the median of the "
        "house view, or else of the model. The NAIRU and the other estimates are the model's",
        "main.edition_leads",
    ),
    View(
        "today.forecasts",
        "Today's history and forecast, with bands: the model's on each cash rate path, and any "
        "house view as the path house",
        _FORECASTS,
        _COLUMNS["edition_forecasts"],
    ),
    View(
        "today.changes",
        "Why each median in today.outlook moved since the edition before. The causes are the "
        f"model's, and {JUDGEMENT} is the change in what the house view adds to it",
        _CHANGES,
        _COLUMNS["edition_changes"],
    ),
    View(
        "today.drivers",
        "What makes up the medians in today.outlook. The drivers are the model's, and "
        f"{JUDGEMENT} is what the house view adds to it",
        _DRIVERS,
        _COLUMNS["edition_drivers"],
    ),
    View(
        "today.releases",
        "Our figure for each coming release, and what a surprise would do in the model",
        _RELEASES,
        _COLUMNS["next_releases"] | {"whose": EDITION_LEADS.columns["whose"]},
    ),
    View(
        "today.cases",
        "Today's forecast in each of your cases",
        "FROM main.edition_cases LEFT JOIN main.edition_case_forecasts "
        f"USING (edition, case_name) WHERE {NEWEST}",
        _COLUMNS["edition_cases"] | _COLUMNS["edition_case_forecasts"],
    ),
    View(
        "today.record",
        "Each published forecast whose outcome today's edition knows, with its error",
        _RECORD,
        {
            **{name: LIVE_RECORD.columns[name] for name in _SCORED},
            "median": "The house view's median if the edition had one, or else the model's",
            "error": "That less the outcome, points",
            "model_median": "The model's own median",
            "model_error": "That less the outcome, points",
        },
    ),
)
