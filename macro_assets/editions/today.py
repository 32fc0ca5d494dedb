"""The schema `today` has views of the newest edition, which are all that most analysts need."""

from macro_assets.editions import detail_tables, tables
from macro_assets.editions.views import CURRENT_OUTLOOK, LIVE_RECORD
from macro_assets.warehouse.schema import View

_NEWEST = "edition = (SELECT max(edition) FROM main.editions WHERE NOT withdrawn)"
_COLUMNS = {
    table.name: {column.name: column.comment for column in table.columns}
    for table in (*tables.TABLES, *detail_tables.TABLES)
}


def _newest_rows(name: str, comment: str, table: str) -> View:
    return View(f"today.{name}", comment, f"FROM main.{table} WHERE {_NEWEST}", _COLUMNS[table])


VIEWS = (
    View(
        "today.outlook",
        CURRENT_OUTLOOK.comment,
        "FROM main.current_outlook",
        CURRENT_OUTLOOK.columns,
    ),
    _newest_rows(
        "forecasts",
        "Today's history and forecast, with bands, on each cash rate path",
        "edition_forecasts",
    ),
    _newest_rows("changes", "Why each median moved since the edition before", "edition_changes"),
    _newest_rows(
        "releases",
        "Our figure for each coming release, and what a surprise would do",
        "next_releases",
    ),
    View(
        "today.cases",
        "Today's forecast in each of your cases",
        "FROM main.edition_cases LEFT JOIN main.edition_case_forecasts "
        f"USING (edition, case_name) WHERE {_NEWEST}",
        _COLUMNS["edition_cases"] | _COLUMNS["edition_case_forecasts"],
    ),
    View(
        "today.record",
        "Each published forecast whose outcome today's edition knows, with its error",
        "FROM main.live_record WHERE outcome IS NOT NULL",
        LIVE_RECORD.columns,
    ),
)
