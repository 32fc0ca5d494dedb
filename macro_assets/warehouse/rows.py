"""The rows that one vintage, or one edition, adds to each table."""

import json
from collections import defaultdict
from dataclasses import asdict
from datetime import datetime

import pandas as pd
import pyarrow as pa

from macro_assets.warehouse import origins
from macro_assets.warehouse.editions import Edition
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.manifest import Manifest
from macro_assets.warehouse.parquet import conform
from macro_assets.warehouse.schema import EDITION, UNIT, InstalledCode, Schema
from macro_assets.warehouse.store import read_table


def vintage_rows(folder: Folder, manifest: Manifest, schema: Schema) -> dict[str, pa.Table]:
    parts: dict[str, list[pa.Table]] = defaultdict(list)
    for each in manifest.results.values():
        for name, file in each.record.tables.items():
            if name in schema.tables and EDITION not in schema.tables[name].columns:
                stale = each.stale_reason is not None
                parts[name].append(_with_constants(read_table(folder, file), stale=stale))
    for old in manifest.history:
        stood = {"stood_from": _naive(old.stood_from), "stood_until": _naive(old.stood_until)}
        parts["estimates_history"].append(
            _with_constants(read_table(folder, old.estimates), **stood)
        )

    checks = {name: each.record.checks for name, each in manifest.results.items()}
    bookkeeping = {
        "vintages": [{"kind": manifest.kind, "published_at": _naive(manifest.published_at)}],
        "results": [_result_row(manifest, name, schema.present) for name in manifest.results],
        "checks": [
            {"asset": asset, **asdict(check)}
            for asset, found in (checks | manifest.refused).items()
            for check in found
        ],
    }
    for name, rows in bookkeeping.items():
        if rows:
            parts[name].append(conform(schema.tables[name], pd.DataFrame(rows)))
    gathered = {}
    for name, tables in parts.items():
        # Files from an earlier release may lack a column that has been added since.
        table = pa.concat_tables(tables, promote_options="default")
        gathered[name] = _with_constants(_with_units(table, name, schema), vintage=manifest.vintage)
    return gathered


def edition_rows(folder: Folder, edition: Edition, schema: Schema) -> dict[str, pa.Table]:
    return {
        name: _with_constants(
            _with_units(edition.read(folder, file), name, schema),
            edition=edition.number,
            vintage=edition.vintage,
            published_at=_naive(edition.published_at),
            withdrawn=edition.withdrawn,
        )
        for name, file in edition.record.tables.items()
        if name in schema.tables
    }


def _with_units(table: pa.Table, name: str, schema: Schema) -> pa.Table:
    if UNIT not in schema.tables[name].columns:
        return table
    units = [schema.units.get(each) for each in table["variable"].to_pylist()]
    return table.append_column(UNIT.name, pa.array(units, pa.string()))


def _with_constants(table: pa.Table, **constants: object) -> pa.Table:
    for name, value in constants.items():
        table = table.append_column(name, pa.repeat(value, len(table)))
    return table


def _naive(moment: datetime) -> datetime:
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
        "published_at": _naive(published.since),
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
