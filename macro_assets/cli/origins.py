"""The part of `macro status` that says what made the results, and which are not yet published."""

from collections.abc import Iterator

from macro_assets.cli.output import print_table, say
from macro_assets.orchestration.installed import REGISTRY
from macro_assets.warehouse import origins
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.manifest import Manifest, read_manifest
from macro_assets.warehouse.records import Record
from macro_assets.warehouse.store import Store

_NAMED_AT_MOST = 8


def print_origins(folder: Folder) -> None:
    """Print what made the results, as judged by this code, which may be newer than the database."""
    rows = []
    for vintage in folder.vintages():
        manifest = read_manifest(folder, vintage)
        rows += [(vintage, *each) for each in _findings(Store(folder, vintage), manifest)]
    if rows:
        say()
        print_table(["Vintage", "Results", "State", "Detail"], rows)


def _findings(store: Store, manifest: Manifest | None) -> Iterator[tuple[str, str, str]]:
    present, standing = REGISTRY.present, manifest.records if manifest else {}
    published = list(standing.values())
    by_settings: dict[str, list[Record]] = {}
    for record in published:
        lineage_records = origins.lineage(standing, record.asset)
        for setting in origins.custom_settings(lineage_records, present):
            by_settings.setdefault(setting, []).append(record)
    for setting, records in sorted(by_settings.items()):
        yield _asset_names(records), "custom setting", setting
    if older := [each for each in published if origins.by_older_code(each, present)]:
        rerun = f"macro run --source kept --vintage {store.vintage}"
        yield _asset_names(older), "older code", f"`{rerun}`, with any --config, rebuilds them"
    refused = manifest.refused if manifest else {}
    turned_down = {name for name, checks in refused.items() if checks[-1].name == "publishable"}
    waiting = [
        record
        for name, record in store.records().items()
        if record.passed
        and name not in turned_down
        and (name not in standing or _differs(record, standing[name]))
    ]
    if waiting:
        custom = origins.custom_settings(waiting, present)
        made_with = f"made with {origins.SEPARATOR.join(custom)}; " if custom else ""
        publish = f"macro run --only publish --vintage {store.vintage}"
        yield (
            _asset_names(waiting),
            "built, not published",
            f"{made_with}`{publish}` would publish them",
        )


def _differs(built: Record, published: Record) -> bool:
    return (built.data_version, built.recipe) != (published.data_version, published.recipe)


def _asset_names(records: list[Record]) -> str:
    """Name posteriors first, then other models' results, since those are what people quote."""
    ranked = sorted(records, key=lambda each: (not each.posterior, not each.model, each.asset))
    more = len(ranked) - _NAMED_AT_MOST
    names = ", ".join(each.asset for each in ranked[:_NAMED_AT_MOST])
    return f"{names} and {more} more" if more > 0 else names
