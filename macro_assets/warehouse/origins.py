"""What made each published result: which code, and which settings that are not the defaults."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

from macro_assets.warehouse.records import Record, digest
from macro_assets.warehouse.schema import InstalledCode

SEPARATOR = "; "


def lineage(records: Mapping[str, Record], asset: str) -> list[Record]:
    """Return a result and all that it was built on, as far as those are among the records."""
    found = {asset: records[asset]}
    waiting = list(found.values())
    while waiting:
        for name, version in waiting.pop().recipe.inputs.items():
            if name not in found and name in records and records[name].data_version == version:
                found[name] = records[name]
                waiting.append(records[name])
    return list(found.values())


def is_whole(records: list[Record]) -> bool:
    """Say whether a lineage is complete, with no part of it replaced."""
    names = {record.asset for record in records}
    return all(record.recipe.inputs.keys() <= names for record in records)


def method_version(records: list[Record]) -> str | None:
    """Hash a lineage's code and settings, or return None if part of it has been replaced.

    The reading of source files counts as data, and `sampling` changes only Monte Carlo error.
    """
    if not is_whole(records):
        return None
    methods = {
        record.asset: (
            record.recipe.code_version,
            {k: v for k, v in record.recipe.settings.items() if k.split(".")[0] != "sampling"},
        )
        for record in records
        if record.recipe.inputs
    }
    return digest(methods)[:12]


def by_older_code(record: Record, present: InstalledCode) -> bool:
    return record.recipe.code_version != present.code_version(record.asset)


def custom_settings(records: list[Record], present: InstalledCode) -> list[str]:
    """List changed settings, as `nairu.fixed.rho_is = 0.9`. A variant's own have no default."""
    found: set[str] = set()
    for record in records:
        for path, value in record.recipe.settings.items():
            default: Any = present.default_settings
            for key in path.split("."):
                default = default.get(key, ...) if isinstance(default, Mapping) else ...
            if default is not ...:
                found.update(_differences(path, value, default))
    return sorted(found)


def _differences(path: str, value: Any, default: Any) -> Iterator[str]:
    if value == default:
        return
    if not isinstance(value, Mapping):
        yield f"{path} = {json.dumps(value)}"
        return
    for key, each in value.items():
        yield from _differences(f"{path}.{key}", each, (default or {}).get(key))
