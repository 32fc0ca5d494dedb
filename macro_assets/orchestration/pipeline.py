"""The assets that are not plain steps (sources and publishing), and the whole graph."""

from collections.abc import Iterable, Iterator

import dagster as dg
import pandas as pd
from pydantic import Field

from macro_assets.engine.intake import DEMO, KEPT, LIVE, SOURCE_ASSET, kept_listing, take_in
from macro_assets.engine.publishing import publish_vintage
from macro_assets.engine.runner import StepOutcome, save_sources
from macro_assets.engine.step import AssetCheck
from macro_assets.orchestration.assets import (
    asset_spec,
    check_spec,
    materialised,
    plain_failures,
    step_assets,
)
from macro_assets.orchestration.edition_asset import edition_asset
from macro_assets.orchestration.installed import REGISTRY
from macro_assets.orchestration.report_asset import REPORT, report_asset
from macro_assets.orchestration.resources import WarehouseResource
from macro_assets.orchestration.update_asset import UPDATE, update_asset
from macro_assets.orchestration.variants import variants_asset
from macro_assets.topics.data.series import source_result
from macro_assets.topics.edition.standing import EDITION_STEPS
from macro_assets.topics.settings import Settings
from macro_assets.warehouse.records import digest

WAREHOUSE = "warehouse"
PUBLISHING = (WAREHOUSE, REPORT)
"""These assets end every run."""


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
        intake = take_in(folder, sources, settings, vintage, config.force, config.insist)
        record = save_sources(store, source_result(intake), REGISTRY)
        return materialised(store, StepOutcome(record, reused=False))


@dg.multi_asset(
    name=WAREHOUSE,
    specs=[
        asset_spec(
            WAREHOUSE,
            "macro.duckdb: each result that passed its checks and was built from the inputs "
            "published with it.",
            "publication",
            list(REGISTRY.upstream),
            kinds={"duckdb"},
        )
    ],
    check_specs=[
        check_spec(
            WAREHOUSE, AssetCheck("all_current", "Nothing is stale or refused.", blocking=False)
        )
    ],
)
def warehouse_asset(
    context: dg.AssetExecutionContext, warehouse: WarehouseResource
) -> Iterator[dg.MaterializeResult | dg.AssetCheckResult]:
    with plain_failures():
        vintage = warehouse.store(context.partition_key).vintage
        manifest = publish_vintage(warehouse.folder, vintage, REGISTRY)
    stale = [name for name, each in manifest.results.items() if each.stale_reason]
    yield dg.MaterializeResult(
        data_version=dg.DataVersion(digest(manifest.model_dump())[:32]),
        metadata={
            "database": dg.MetadataValue.path(warehouse.folder.database),
            "kind": manifest.kind,
            "results": len(manifest.results),
        },
    )
    yield dg.AssetCheckResult(
        check_name="all_current",
        passed=not (stale or manifest.refused),
        severity=dg.AssetCheckSeverity.WARN,
        metadata={"stale": ", ".join(stale), "refused": ", ".join(manifest.refused)},
    )


def all_assets() -> list[dg.AssetsDefinition]:
    apart = (UPDATE, *EDITION_STEPS)
    return [
        source_files,
        *step_assets([step for step in REGISTRY.steps.values() if step.name not in apart]),
        update_asset,
        edition_asset(),
        *map(variants_asset, REGISTRY.families),
        warehouse_asset,
        report_asset(WAREHOUSE, REGISTRY.sections),
    ]
