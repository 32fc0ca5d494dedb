"""The edition's steps as assets. A new edition is published at once, before the cross-checks."""

import dagster as dg

from macro_assets.engine.publishing import publish_vintage
from macro_assets.orchestration.assets import batch_asset
from macro_assets.orchestration.installed import REGISTRY
from macro_assets.orchestration.report_asset import draw_brief
from macro_assets.orchestration.update_asset import UPDATE
from macro_assets.topics.edition.standing import EDITION_STEPS, LATEST_DATA
from macro_assets.topics.settings import Settings
from macro_assets.warehouse.editions import EDITION_ASSET, edition_numbers
from macro_assets.warehouse.locks import progress
from macro_assets.warehouse.snapshot import snapshot
from macro_assets.warehouse.store import Store


def _publish(store: Store, built: list[str], settings: Settings) -> None:
    folder, record = store.folder, store.record(EDITION_ASSET)
    newest = max(edition_numbers(folder), default=0)
    if EDITION_ASSET not in built or record is None or record.details.get("follows") != newest:
        return
    publish_vintage(folder, store.vintage, REGISTRY)
    with snapshot(folder.root, store.vintage) as published:
        path, _ = draw_brief(published, settings.brief)
        if path and published.edition == newest + 1:
            progress.info("Edition %s is published. Its brief is %s", published.edition, path)


def edition_asset() -> dg.AssetsDefinition:
    steps = [REGISTRY.steps[name] for name in EDITION_STEPS]
    # In an update, that asset takes the files in.
    return batch_asset(EDITION_ASSET, steps, also_after={LATEST_DATA: [UPDATE]}, then=_publish)
