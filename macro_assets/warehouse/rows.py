"""The rows that a vintage adds to each table."""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime
from functools import partial
from typing import Any

import pandas as pd
import pyarrow as pa

from macro_assets.warehouse import origins
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.manifest import Manifest
from macro_assets.warehouse.parquet import conform
from macro_assets.warehouse.records import StoredFile, digest
from macro_assets.warehouse.schema import UNIT, InstalledCode, RowGroup, Schema
from macro_assets.warehouse.store import read_table

Part = tuple[StoredFile, dict[str, object]]
"""This is a stored table, and the constant columns that publishing adds to it."""


def vintage_groups(folder: Folder, manifest: Manifest, schema: Schema) -> Iterator[RowGroup]:
    where: dict[str, Any] = {"vintage": manifest.vintage}
    parts: dict[str, list[Part]] = defaultdict(list)
    for each in manifest.results.values():
        for name, file in each.record.tables.items():
            if name in schema.tables and "vintage" in schema.tables[name].key:
                parts[name].append((file, where | {"stale": each.stale_reason is not None}))
    for old in manifest.history:
        stood = {"stood_from": naive(old.stood_from), "stood_until": naive(old.stood_until)}
        parts["estimates_history"].append((old.estimates, where | stood))
    for name, files in parts.items():
        yield RowGroup(
            name, where, digest(files), partial(stored_rows, folder, schema, name, files)
        )

    present = schema.present
    judged_by = present and [present.default_settings, *map(present.code_version, manifest.results)]
    checksum = digest([manifest.model_dump_json(), judged_by])
    for name in ("vintages", "results", "checks"):
        yield RowGroup(name, where, checksum, partial(_bookkeeping_rows, manifest, schema, name))


def stored_rows(folder: Folder, schema: Schema, name: str, parts: Sequence[Part]) -> pa.Table:
    return published_rows(
        schema, name, [(read_table(folder, file), added) for file, added in parts]
    )


def published_rows(
    schema: Schema, name: str, parts: Sequence[tuple[pa.Table, dict[str, object]]]
) -> pa.Table:
    tables = [_with_constants(table, **added) for table, added in parts]
    # Files from an earlier release may lack a column that has been added since.
    return _with_units(pa.concat_tables(tables, promote_options="default"), name, schema)


def _bookkeeping_rows(manifest: Manifest, schema: Schema, name: str) -> pa.Table:
    rows: list[dict[str, object]]
    if name == "vintages":
        rows = [{"kind": manifest.kind, "published_at": naive(manifest.published_at)}]
    elif name == "results":
        rows = [_result_row(manifest, asset, schema.present) for asset in manifest.results]
    else:
        checks = {asset: each.checks for asset, each in manifest.records.items()} | manifest.refused
        rows = [{"asset": asset, **vars(x)} for asset, found in checks.items() for x in found]
    table = conform(schema.tables[name], pd.DataFrame(rows))
    return _with_constants(table, vintage=manifest.vintage)


def _with_units(table: pa.Table, name: str, schema: Schema) -> pa.Table:
    if UNIT not in schema.tables[name].columns:
        return table
    units = [schema.units.get(each) for each in table["variable"].to_pylist()]
    return table.append_column(UNIT.name, pa.array(units, pa.string()))


def _with_constants(table: pa.Table, **constants: object) -> pa.Table:
    for name, value in constants.items():
        table = table.append_column(name, pa.repeat(value, len(table)))
    return table


def naive(moment: datetime) -> datetime:
    return moment.replace(tzinfo=None)


def _result_row(manifest: Manifest, asset: str, present: InstalledCode | None) -> dict[str, object]:
    published, lineage_records = manifest.results[asset], origins.lineage(manifest.records, asset)
    record = published.record
    release, code = record.libraries.get("macro_assets"), record.recipe.code_version
    custom = origins.custom_settings(lineage_records, present) if present else []
    return {
        "asset": record.asset,
        "model": record.model,
        "stale": published.stale_reason is not None,
        "stale_reason": published.stale_reason,
        "published_at": naive(published.since),
        "data_version": record.data_version,
        "inputs": json.dumps(record.recipe.inputs),
        "settings": json.dumps(record.recipe.settings),
        "seed": record.seed,
        "code_version": f"{release}+{code}" if release else code,
        "older_code": origins.by_older_code(record, present) if present else None,
        "libraries": json.dumps(record.libraries) if record.libraries else None,
        "method_version": origins.method_version(lineage_records),
        "custom_settings": origins.SEPARATOR.join(custom) or None,
        "posterior_file": record.posterior.path if record.posterior else None,
        "notices": "\n".join(record.notices) or None,
    }
