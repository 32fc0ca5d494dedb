"""The track record takes minutes, so a run builds it last and publishes all else before it."""

from contextlib import suppress

import dagster as dg

from macro_assets.common.errors import InputError
from macro_assets.editions.snapshot import edition_snapshot
from macro_assets.engine.publishing import publish_vintage
from macro_assets.orchestration.assets import batch_asset
from macro_assets.orchestration.installed import REGISTRY
from macro_assets.orchestration.outputs import draw_outputs
from macro_assets.orchestration.run_scope import (
    RECORD,
    REPORT,
    SCORING_TAG,
    WAREHOUSE,
    assets_to_publish,
    planned_assets,
)
from macro_assets.registry import Settings
from macro_assets.warehouse.store import Store


def _publish_the_rest(context: dg.AssetExecutionContext, store: Store, settings: Settings) -> None:
    instance, run = context.instance, context.run
    planned = planned_assets(instance, run)
    built = (assets_to_publish(instance, run.run_id, store) or set()) - {RECORD}
    if built and WAREHOUSE in planned:
        publish_vintage(store.folder, store.vintage, REGISTRY, built)
        if REPORT in planned:
            # The report's own asset will name any fault in its settings.
            with suppress(InputError), edition_snapshot(store.folder.root, store.vintage) as shown:
                draw_outputs(shown, settings)
    instance.add_run_tags(run.run_id, {SCORING_TAG: run.run_id})


record_asset = batch_asset(RECORD, [REGISTRY.steps[RECORD]], first=_publish_the_rest)
