"""Telling an analyst that a query reads a vintage's forecast, when an edition has a newer one."""

import json
from contextlib import suppress

import duckdb

_VINTAGES_OWN = {
    *("outlook", "forecasts", "forecast_probabilities", "target_returns"),
    *("updates", "update_probabilities"),
}
_NEWEST = "SELECT edition, vintage, as_of FROM editions WHERE NOT withdrawn ORDER BY 1 DESC LIMIT 1"


def overtaken_note(connection: duckdb.DuckDBPyConnection, query: str) -> str | None:
    with suppress(duckdb.Error):  # a database from an earlier release has no editions
        read = sorted(
            x for x in _relations(connection, query) if x.removeprefix("latest_") in _VINTAGES_OWN
        )
        newest = connection.execute(_NEWEST).fetchone() if read else None
        if newest is None:
            return None
        edition, vintage, as_of = newest
        if f"{as_of.year}Q{(as_of.month + 2) // 3}" > vintage:
            has_today = connection.execute(
                "FROM duckdb_schemas() WHERE schema_name = 'today'"
            ).fetchall()
            return (
                f"{' and '.join(read)} {'holds' if len(read) == 1 else 'hold'} a vintage's own "
                f"forecast. Edition {edition} has overtaken it, with data to {as_of:%B %Y}: see "
                f"{'today.outlook or today.forecasts' if has_today else 'current_outlook'}."
            )
    return None


def _relations(connection: duckdb.DuckDBPyConnection, query: str) -> set[str]:
    """Return the tables and views that a query names, outside the schema `today`."""
    names = set()

    def note(node: dict[str, str]) -> dict[str, str]:
        if node.get("type") == "BASE_TABLE" and node["schema_name"].lower() != "today":
            names.add(node["table_name"].lower())
        return node

    [(tree,)] = connection.execute("SELECT json_serialize_sql(?::VARCHAR)", [query]).fetchall()
    json.loads(tree, object_hook=note)
    return names
