"""The assets that end every run: the database, and then the report and the brief."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import dagster as dg

from macro_assets.brief.paper import brief_file
from macro_assets.editions.assets import EDITION_ASSET
from macro_assets.editions.snapshot import EditionSnapshot, edition_snapshot
from macro_assets.engine.publishing import publish_vintage
from macro_assets.engine.step import AssetCheck
from macro_assets.orchestration.assets import asset_spec, check_spec, plain_failures
from macro_assets.orchestration.installed import REGISTRY
from macro_assets.orchestration.key_charts import chart_metadata
from macro_assets.orchestration.outputs import Outputs, draw_outputs
from macro_assets.orchestration.resources import WarehouseResource
from macro_assets.orchestration.run_scope import BRIEF, REPORT, WAREHOUSE, assets_to_publish
from macro_assets.orchestration.today import today_metadata
from macro_assets.orchestration.updating import UPDATE
from macro_assets.registry import Settings
from macro_assets.report.charts import Chart
from macro_assets.report.contents import stamped_charts
from macro_assets.report.states import read_states
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.manifest import Manifest
from macro_assets.warehouse.records import digest
from macro_assets.warehouse.store import Store

Events = Iterator[dg.MaterializeResult | dg.AssetCheckResult]


def publish_run(context: dg.AssetExecutionContext, store: Store) -> Manifest:
    assets = assets_to_publish(context.instance, context.run.run_id, store)
    return publish_vintage(store.folder, store.vintage, REGISTRY, assets)


@dg.multi_asset(
    name=WAREHOUSE,
    specs=[
        asset_spec(
            WAREHOUSE,
            "macro.duckdb: each result that passed its checks and was built from the inputs "
            "published with it.",
            "publication",
            [name for name in REGISTRY.upstream if name != UPDATE],  # which must never hold it up
            kinds={"duckdb"},
        )
    ],
    check_specs=[
        check_spec(
            WAREHOUSE, AssetCheck("all_current", "Nothing is stale or refused.", blocking=False)
        )
    ],
)
def warehouse_asset(context: dg.AssetExecutionContext, warehouse: WarehouseResource) -> Events:
    with plain_failures():
        manifest = publish_run(context, warehouse.store(context.partition_key))
    yield from warehouse_events(warehouse.folder, manifest)


def warehouse_events(folder: Folder, manifest: Manifest) -> Events:
    stale = [name for name, each in manifest.results.items() if each.stale_reason]
    yield dg.MaterializeResult(
        asset_key=WAREHOUSE,
        data_version=dg.DataVersion(digest(manifest.model_dump())[:32]),
        metadata={
            "database": dg.MetadataValue.path(folder.database),
            "kind": manifest.kind,
            "results": len(manifest.results),
        },
    )
    yield dg.AssetCheckResult(
        asset_key=WAREHOUSE,
        check_name="all_current",
        passed=not (stale or manifest.refused),
        severity=dg.AssetCheckSeverity.WARN,
        metadata={"stale": ", ".join(stale), "refused": ", ".join(manifest.refused)},
    )


@dg.multi_asset(
    name=REPORT,
    specs=[
        asset_spec(
            REPORT,
            "The vintage's report: HTML that opens offline. Its brief is drawn with it.",
            "publication",
            [WAREHOUSE],
            kinds={"plotly"},
        ),
        asset_spec(
            BRIEF,
            "Today's forecast, and the one to quote, as a two-page PDF.",
            "publication",
            [WAREHOUSE, EDITION_ASSET],
        ),
    ],
    check_specs=[
        check_spec(
            REPORT,
            AssetCheck("complete", "The brief and every section were drawn.", blocking=False),
        )
    ],
    can_subset=True,
)
def report_asset(
    context: dg.AssetExecutionContext,
    warehouse: WarehouseResource,
    settings: dg.ResourceParam[Settings],
) -> Events:
    with (
        plain_failures(),
        edition_snapshot(warehouse.folder.root, context.partition_key) as published,
    ):
        outputs = draw_outputs(published, settings)
        events = [*report_events(published, outputs), *brief_events(published, outputs)]
    for event in events:
        if isinstance(event, dg.AssetCheckResult):
            if context.selected_asset_check_keys:
                yield event
        elif event.asset_key in context.selected_asset_keys:
            yield event


def brief_events(published: EditionSnapshot, outputs: Outputs) -> Events:
    """Show today's brief even for a vintage with none, since a backfill fails without an event."""
    metadata = today_metadata(published, outputs.brief)
    if not metadata and (today := published.today()):
        metadata = today_metadata(today, brief_file(today))
    yield dg.MaterializeResult(
        asset_key=BRIEF,
        data_version=dg.DataVersion(outputs.report.fingerprint),
        metadata=metadata or {"headline": "There is no forecast yet. `macro run` makes one."},
    )


def report_events(published: EditionSnapshot, outputs: Outputs) -> Events:
    written, leading = outputs.report, partial(_leading_charts, published)
    metadata: dict[str, Any] = {"data": "SIMULATED"} if published.kind == "simulated" else {}
    if outputs.brief:
        metadata["brief"] = dg.MetadataValue.path(outputs.brief)
    metadata["report"] = dg.MetadataValue.path(written.path)
    metadata |= chart_metadata(
        published.folder, published.vintage, REPORT, written.fingerprint, leading
    )
    yield dg.MaterializeResult(
        asset_key=REPORT,
        data_version=dg.DataVersion(written.fingerprint),
        metadata=metadata | {"reused": written.reused},
    )
    yield dg.AssetCheckResult(
        asset_key=REPORT,
        check_name="complete",
        passed=not outputs.faults,
        description=f"Not drawn: {outputs.causes}" if outputs.faults else None,
        metadata={
            fault.section: dg.MetadataValue.text(fault.traceback) for fault in outputs.faults
        },
    )


def _leading_charts(published: EditionSnapshot) -> Iterator[tuple[Chart, str]]:
    """Yield the first chart of each leading section."""
    states = read_states(published)
    for section in (each for each in REGISTRY.sections if each.leading):
        if first := next(stamped_charts(published, states, [section]), None):
            yield first
