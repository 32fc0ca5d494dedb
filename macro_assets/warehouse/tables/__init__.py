"""Every table and view in `macro.duckdb`."""

from macro_assets.warehouse.schema import Table, View
from macro_assets.warehouse.tables import (
    analysis,
    bookkeeping,
    calendar,
    core,
    criticism,
    dsge,
    history,
    markov,
    views,
)

_TABLES = (
    *bookkeeping.TABLES,
    calendar.RELEASE_CALENDAR,
    *core.TABLES,
    *analysis.TABLES,
    *criticism.TABLES,
    *history.TABLES,
    *markov.TABLES,
    *dsge.TABLES,
)
TABLES: dict[str, Table] = {table.name: table for table in _TABLES}
VIEWS: tuple[View, ...] = (
    *views.latest_views(_TABLES),
    views.HEADLINE,
    *history.VIEWS,
)
