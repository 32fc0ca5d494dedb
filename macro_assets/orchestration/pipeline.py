"""The source files as an asset, and the whole graph."""

from collections.abc import Iterable

import dagster as dg
import pandas as pd
from pydantic import Field

from macro_assets.engine.intake import DEMO, KEPT, LIVE, SOURCE_ASSET, kept_listing, store_sources
from macro_assets.engine.runner import StepOutcome, save_sources
from macro_assets.orchestration.assets import (
    asset_spec,
    materialised,
    plain_failures,
    step_assets,
)
from macro_assets.orchestration.edition_assets import edition_assets
from macro_assets.orchestration.installed import REGISTRY
from macro_assets.orchestration.publishing_assets import report_asset, warehouse_asset
from macro_assets.orchestration.record_asset import record_asset
from macro_assets.orchestration.resources import WarehouseResource
from macro_assets.orchestration.run_scope import PUBLISHING, RECORD
from macro_assets.orchestration.updating import UPDATE_ASSETS
from macro_assets.orchestration.variants import variants_asset
from macro_assets.registry import Settings
from macro_assets.topics.data.series import source_result


def select(only: Iterable[str] = ()) -> list[str]:
    """Return the named parts or assets (by default the usual), their inputs, and publishing."""
    return [*REGISTRY.select(only), *PUBLISHING]


class SourceConfig(dg.Config):
    sources: list[str] = Field(
        default=[],
        description="Each is live, demo, kept, or a file or folder; later ones win, and a path may "
        "hold {vintage}. Default: the sources setting, or else the files that this vintage was "
        "last built from, or else live.",
    )
    force: bool = Field(
        default=False, description="Let data cut from a later release replace as-published data."
    )
    insist: bool = Field(
        default=False, description="Use values that look implausible. The checks record it."
    )


@dg.multi_asset(
    name=SOURCE_ASSET,
    specs=[asset_spec(SOURCE_ASSET, "The publishers' files, kept by checksum.", "sources", ())],
)
def source_files(
    context: dg.AssetExecutionContext,
    config: SourceConfig,
    warehouse: WarehouseResource,
    settings: dg.ResourceParam[Settings],
) -> dg.MaterializeResult:
    with plain_failures():
        store, folder = warehouse.store(context.partition_key), warehouse.folder
        first_time = DEMO if folder.is_simulated() else LIVE
        usual = KEPT if kept_listing(folder, store.vintage) else first_time
        vintage = pd.Period(store.vintage)
        sources = config.sources or settings.sources or [usual]
        intake = store_sources(folder, sources, settings, vintage, config.force, config.insist)
        record = save_sources(store, source_result(intake), REGISTRY)
        return materialised(store, StepOutcome(record, reused=False))


def all_assets() -> list[dg.AssetsDefinition]:
    apart = (*UPDATE_ASSETS, RECORD)
    return [
        source_files,
        *step_assets([step for step in REGISTRY.steps.values() if step.name not in apart]),
        edition_assets,
        record_asset,
        *map(variants_asset, REGISTRY.families),
        warehouse_asset,
        report_asset,
    ]
