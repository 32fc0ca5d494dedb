"""Published tables as files for other tools. Every row says which kind of data it came from."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd

from macro_assets.common.errors import InputError
from macro_assets.common.files import replacing
from macro_assets.common.text import spreadsheet_safe, suggest
from macro_assets.warehouse.snapshot import Snapshot

_COLUMNS = """
    SELECT table_name AS "table", column_name AS "column", data_type AS type, comment AS meaning
    FROM duckdb_columns() WHERE schema_name = 'main' AND NOT internal
    ORDER BY table_name, column_index
"""


def describe_columns(published: Snapshot) -> pd.DataFrame:
    return published.sql(_COLUMNS)


def gather(
    published: Snapshot,
    names: Sequence[str] = (),
    all_vintages: bool = False,
    first: Sequence[str] = (),
) -> dict[str, pd.DataFrame]:
    """Read the named tables or views, or all but `latest_*`, starting with those in `first`."""
    columns = describe_columns(published)
    known = list(columns["table"].unique())
    for name in names:
        if name not in known:
            raise InputError(f"There is no table {name!r}. {suggest(name, known)}")
    usual = [
        *(name for name in first if name in known),
        *(name for name in known if not name.startswith("latest_")),
    ]
    kinds = published.sql("SELECT vintage, kind FROM vintages").set_index("vintage")["kind"]
    tables = {}
    for name in dict.fromkeys(names or usual):
        everything = f'SELECT * FROM "{name}" ORDER BY ALL'
        rows = published.sql(everything) if all_vintages else published.newest_rows(name)
        if "vintage" in rows and "kind" not in rows:
            rows.insert(1, "kind", rows["vintage"].map(kinds).astype("string"))
        for column in columns.query("table == @name and type == 'DATE'")["column"]:
            rows[column] = rows[column].astype("date32[pyarrow]")
        tables[name] = rows
    return tables


def _write_csv(rows: pd.DataFrame, path: Path) -> None:
    texts = [name for name in rows if pd.api.types.is_string_dtype(rows[name].dtype)]
    safe = rows.assign(**{name: rows[name].map(spreadsheet_safe) for name in texts})
    # With CR in the line ending, a CR inside a cell is quoted and cannot start a new row.
    safe.to_csv(path, index=False, lineterminator="\r\n")


def write_files(tables: Mapping[str, pd.DataFrame], target: Path, suffix: str) -> None:
    """Write one file for each table in the folder `target`; or one table to `target` itself."""
    is_file = target.suffix.lower() == suffix
    if is_file and len(tables) > 1:
        raise InputError(
            f"{target} can hold one table. Name it with --table, or give --output a folder."
        )
    if target.is_file() and not is_file:
        raise InputError(f"{target} is a file. Give --output a folder.")
    for name, rows in tables.items():
        with replacing(target if is_file else target / f"{name}{suffix}") as partial:
            if suffix == ".csv":
                _write_csv(rows, partial)
            else:
                rows.to_parquet(partial, index=False)
