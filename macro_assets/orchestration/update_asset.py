"""The update as an asset. Unlike a plain step it takes sources, as `source_files` does."""

from collections.abc import Sequence
from typing import Any

import dagster as dg
from pydantic import Field

from macro_assets.engine.intake import KEPT, kept_listing
from macro_assets.engine.runner import run_step
from macro_assets.orchestration.assets import asset_spec, materialised, plain_failures
from macro_assets.orchestration.installed import REGISTRY
from macro_assets.orchestration.resources import WarehouseResource
from macro_assets.topics.edition.latest_step import saw_more
from macro_assets.topics.settings import Settings
from macro_assets.topics.update.files import UpdateRequest, save_request, take_in_update
from macro_assets.topics.update.steps import STEP
from macro_assets.warehouse.editions import withdraw_editions

UPDATE = STEP.name


class UpdateConfig(dg.Config):
    sources: list[str] = Field(
        default=[],
        description="Each is live, kept (the last update's files), or a file or folder. They are "
        "laid over the vintage's own files, and later ones win. Default: kept.",
    )
    force: bool = Field(
        default=False,
        description="Withdraw the editions and updates that saw later data than these.",
    )
    insist: bool = Field(default=False, description="Use values that look implausible.")
    withdraw: list[int] = Field(default=[], description="Editions to mark as mistaken.")


def update_config(
    sources: Sequence[str], force: bool = False, withdraw: Sequence[int] = ()
) -> dict[str, Any]:
    config = {"sources": list(sources), "force": force, "withdraw": list(withdraw)}
    return {"ops": {UPDATE: {"config": config}}}


@dg.multi_asset(
    name=UPDATE,
    specs=[asset_spec(UPDATE, STEP.description, STEP.group, STEP.upstream, tags={"part": UPDATE})],
)
def update_asset(
    context: dg.AssetExecutionContext,
    config: UpdateConfig,
    warehouse: WarehouseResource,
    settings: dg.ResourceParam[Settings],
) -> dg.MaterializeResult:
    with plain_failures():
        store, folder = warehouse.store(context.partition_key), warehouse.folder
        sources = config.sources or [KEPT]
        listing = take_in_update(folder, store.vintage, sources, settings, config.insist)
        request = UpdateRequest(listing, config.force, kept_listing(folder, store.vintage) or "")
        overtaken = saw_more(folder, store.vintage, request) if config.force else []
        withdraw_editions(folder, [*config.withdraw, *overtaken])
        save_request(folder, store.vintage, request)
        return materialised(store, run_step(STEP, store, settings, REGISTRY))
