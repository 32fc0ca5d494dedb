"""A step's rows as Parquet, held to their table's declaration."""

from collections.abc import Mapping
from hashlib import sha256

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from macro_assets.warehouse.records import digest
from macro_assets.warehouse.schema import Schema, TableSpec

_ARROW_TYPES = {
    "VARCHAR": pa.string(),
    "DOUBLE": pa.float64(),
    "BIGINT": pa.int64(),
    "BOOLEAN": pa.bool_(),
    "DATE": pa.date32(),
    "TIMESTAMP": pa.timestamp("us"),
}


def conform(table: TableSpec, rows: pd.DataFrame) -> pa.Table:
    """Hold rows to their declaration, so that a fault stops its own step and not publishing."""
    names = [column.name for column in table.supplied]
    if unknown := set(rows.columns) - set(names):
        raise ValueError(f"{table.name} has no columns {sorted(unknown)}")
    key = rows.reindex(columns=[name for name in table.key if name in names])
    if key.isna().any(axis=None) or key.duplicated().any():
        raise ValueError(f"rows for {table.name} repeat or lack their key, {table.key}")
    columns = {}
    for column in table.supplied:
        is_given = column.name in rows
        values = pa.array(rows[column.name], from_pandas=True) if is_given else pa.nulls(len(rows))
        columns[column.name] = values.cast(_ARROW_TYPES[column.type])
    return pa.table(columns)


def encode(tables: Mapping[str, pd.DataFrame], schema: Schema) -> dict[str, bytes]:
    encoded = {}
    for name, rows in tables.items():
        if rows.empty:
            continue
        if name.startswith("_"):
            arrow = pa.Table.from_pandas(rows, preserve_index=False).replace_schema_metadata()
        else:
            arrow = conform(schema.tables[name], rows)
        content = pa.BufferOutputStream()
        pq.write_table(arrow, content, compression="zstd")
        encoded[name] = content.getvalue().to_pybytes()
    return encoded


def data_version(encoded: Mapping[str, bytes]) -> str:
    """Hash all tables but provenance: the same numbers from a newer file are no reason to refit."""
    return digest(
        {name: sha256(data).hexdigest() for name, data in encoded.items() if name != "provenance"}
    )[:32]
