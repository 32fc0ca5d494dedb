"""Two results that write the same row. Only one can be published, or no database could be built."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import datetime

from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.manifest import Manifest, advance
from macro_assets.warehouse.records import Record
from macro_assets.warehouse.schema import Schema
from macro_assets.warehouse.store import Store, is_intact, read_table


@dataclass(frozen=True)
class RowConflict:
    asset: str
    reason: str


def advance_without_conflicts(
    old: Manifest, store: Store, when: datetime, schema: Schema, only: Collection[str] | None = None
) -> Manifest:
    """Advance the manifest. If two results write one row, the one published first keeps it."""
    barred: dict[str, str] = {}
    seniority = {name: each.since for name, each in old.results.items()}
    while True:
        new = advance(old, store, when, barred, only)
        names = sorted(new.results, key=lambda name: (seniority.get(name, when), name))
        # A result that has not changed comes before one that has just taken over its rows.
        names.sort(key=lambda name: not _is_unchanged(name, old, new))
        records = [new.results[name].record for name in names]
        written = {table for x in records if only is None or x.asset in only for table in x.tables}
        conflict = _first_conflict(store.folder, records, schema, written)
        if conflict is None:
            return new
        if _is_unchanged(conflict.asset, old, new):
            # An earlier release wrote it to the manifest, but it never reached the database.
            kept = {name: each for name, each in old.results.items() if name != conflict.asset}
            old = old.model_copy(update={"results": kept, "published_at": when})
        barred[conflict.asset] = conflict.reason


def _is_unchanged(name: str, old: Manifest, new: Manifest) -> bool:
    return (
        name in old.results and old.results[name].record.tables == new.results[name].record.tables
    )


def _first_conflict(
    folder: Folder, records: Sequence[Record], schema: Schema, tables: Collection[str]
) -> RowConflict | None:
    # One result's own rows were checked when it was saved.
    counts = Counter(name for record in records for name in record.tables)
    shared = (name for name in schema.tables if counts[name] > 1 and name in tables)
    writers: dict[str, dict[tuple[object, ...], str]] = {name: {} for name in shared}
    for record in records:
        for name, file in record.tables.items():
            if name not in writers or not is_intact(folder, file):
                continue
            rows = read_table(folder, file)
            columns = [each for each in schema.tables[name].key if each in rows.column_names]
            values = [rows[each].to_pylist() for each in columns]
            keys = list(zip(*values, strict=True)) if columns else [()]
            if taken := [key for key in keys if key in writers[name]]:
                row = ", ".join(f"{x} {value}" for x, value in zip(columns, taken[0], strict=True))
                return RowConflict(
                    record.asset,
                    f"{writers[name][taken[0]]} already writes the row of {name} with {row}; give "
                    "one of the two another model or series name, or remove its step",
                )
            writers[name].update(dict.fromkeys(keys, record.asset))
    return None
