"""Giving the models that wait in the newest vintage the quarter before, if they have none."""

import pandas as pd

from macro_assets.engine.intake import KEPT, SOURCE_ASSET
from macro_assets.orchestration.automation.runs import Task
from macro_assets.orchestration.installed import REGISTRY
from macro_assets.orchestration.run_scope import PUBLISHING
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.manifest import Manifest, published_vintages, read_manifest

STILL_WAITING = "models that wait for a later release"


def waiting_models(manifest: Manifest | None) -> list[str]:
    records = manifest.records if manifest else {}
    return [x for x in REGISTRY.select() if x in records and records[x].waits_for]


def earlier_vintage_task(folder: Folder) -> Task | None:
    published = published_vintages(folder)
    manifest = read_manifest(folder, published[-1]) if published else None
    if not (manifest and (waiting := waiting_models(manifest))):
        return None
    if (earlier := str(pd.Period(manifest.vintage) - 1)) in published:
        return None
    listing = manifest.records[SOURCE_ASSET].details["listing"]
    assets = [*REGISTRY.select(waiting), *PUBLISHING]
    return Task(earlier, STILL_WAITING, [f"{KEPT}:{listing}"], assets)
