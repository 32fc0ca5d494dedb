"""`macro sql`"""

import csv
import sys
from enum import StrEnum
from typing import Annotated

import typer

from macro_assets.cli.options import DEFAULT_WAREHOUSE, WarehouseOption
from macro_assets.cli.output import SIMULATED, print_json, print_table, say
from macro_assets.common.errors import InputError
from macro_assets.common.text import spreadsheet_safe
from macro_assets.warehouse.layout import Folder

_LONGEST_TABLE = 2000


class Format(StrEnum):
    table = "table"
    csv = "csv"
    json = "json"


def sql(
    query: Annotated[
        str, typer.Argument(help="DuckDB SQL; try SHOW TABLES. - reads standard input.")
    ],
    output: Annotated[
        Format, typer.Option("--format", help="How to print the rows.")
    ] = Format.table,
    warehouse: WarehouseOption = DEFAULT_WAREHOUSE,
) -> None:
    """Query the published warehouse, read-only."""
    import duckdb

    from macro_assets.editions.overtaken import overtaken_note
    from macro_assets.warehouse.connection import reading

    folder, query = Folder(warehouse), sys.stdin.read() if query == "-" else query
    with reading(folder) as connection:
        try:
            if not connection.extract_statements(query):
                raise InputError('The query is empty. Try `macro sql "SHOW TABLES"`.')
            rows = connection.execute(query).fetchall()
        except duckdb.Error as error:
            raise InputError(f"{error}\ndocs/warehouse.md describes the tables.") from None
        names = [column[0] for column in connection.description]
        if note := overtaken_note(connection, query):
            say(f"Note: {note}", "yellow", stderr=True)
    if folder.is_simulated():
        say(SIMULATED, "yellow", stderr=True)
    if output is Format.csv:
        writer = csv.writer(sys.stdout, lineterminator="\n")
        writer.writerows([spreadsheet_safe(value) for value in row] for row in [names, *rows])
    elif output is Format.json:
        print_json([dict(zip(names, row, strict=True)) for row in rows])
    else:
        shown = rows[:_LONGEST_TABLE]
        cells = [[f"{x:.8g}" if isinstance(x, float) else x for x in row] for row in shown]
        print_table(names, cells)
        if len(rows) > len(shown):
            say(f"Showing {len(shown)} of {len(rows)} rows; --format csv gives all.", stderr=True)
