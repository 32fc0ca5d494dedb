"""One op builds an edition's stages, and then the older update."""

from collections.abc import Sequence
from typing import Any

import dagster as dg
from pydantic import Field

from macro_assets.common.errors import MacroError
from macro_assets.editions.archive import current_edition, last_number, read_record
from macro_assets.editions.assets import EDITION_ASSET
from macro_assets.editions.fits import lacking_fit
from macro_assets.editions.new_data import gather_request
from macro_assets.editions.snapshot import edition_snapshot
from macro_assets.engine.intake import KEPT
from macro_assets.engine.runner import StepOutcome, recipe_for, save_result, stand_aside_or_wait
from macro_assets.orchestration.assets import (
    VINTAGES,
    check_result,
    check_spec,
    materialised,
    plain_failures,
    record_to_check,
    step_spec,
)
from macro_assets.orchestration.background_fits import background_fits_of
from macro_assets.orchestration.failures import describe_failure
from macro_assets.orchestration.installed import REGISTRY
from macro_assets.orchestration.metadata import describe
from macro_assets.orchestration.outputs import draw_brief
from macro_assets.orchestration.publishing_assets import Events, publish_run
from macro_assets.orchestration.resources import WarehouseResource
from macro_assets.orchestration.run_scope import WAREHOUSE
from macro_assets.orchestration.today import report_brief, today_metadata
from macro_assets.orchestration.updating import UPDATE, UPDATE_ASSETS, Updated, run_update
from macro_assets.registry import Settings
from macro_assets.topics import POOL
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.records import Record, Result
from macro_assets.warehouse.store import Store

EDITION_TAG = "macro/edition"
_STEPS = [REGISTRY.steps[name] for name in UPDATE_ASSETS]


class UpdateConfig(dg.Config):
    sources: list[str] = Field(
        default=[],
        description="Each is live, kept (the last update's files), or a file or folder. They are "
        "laid over the last edition's files, and later ones win. Default: kept.",
    )
    force: bool = Field(
        default=False,
        description="Withdraw the editions and updates that saw later data than these.",
    )
    insist: bool = Field(default=False, description="Use values that look implausible.")
    withdraw: list[int] = Field(default=[], description="Editions to mark as mistaken.")


def update_config(sources: Sequence[str]) -> dict[str, Any]:
    return {"ops": {UPDATE: {"config": {"sources": list(sources)}}}}


@dg.multi_asset(
    name=UPDATE,
    specs=list(map(step_spec, _STEPS)),
    check_specs=[check_spec(step.name, check) for step in _STEPS for check in step.checks],
    can_subset=True,
    op_tags={"dagster/priority": "10"},
)
def edition_assets(
    context: dg.AssetExecutionContext,
    config: UpdateConfig,
    warehouse: WarehouseResource,
    settings: dg.ResourceParam[Settings],
) -> Events:
    with plain_failures():
        store = warehouse.store(context.partition_key)
        assets = [
            name for name in UPDATE_ASSETS if dg.AssetKey(name) in context.selected_asset_keys
        ]
        records = _build(context, store, assets, config, settings) if assets else {}
        for step in _STEPS:
            if (record := records.get(step.name)) and record.passed:
                is_edition = step.name == EDITION_ASSET and record.tables
                today = _show_today(context, store, settings) if is_edition else {}
                yield stage_result(store, record, today)
            for check in step.checks if record or step.name not in assets else ():
                if (
                    dg.AssetCheckKey(dg.AssetKey(step.name), check.name)
                    in context.selected_asset_check_keys
                ):
                    yield check_result(step.name, check, record or record_to_check(store, step))
        failed = [each for each in records.values() if not each.passed]
        # The older update's failure is a warning, unless it is all that was asked for.
        if stopping := [each for each in failed if each.asset != UPDATE or assets == [UPDATE]]:
            raise MacroError("\n".join(map(describe_failure, stopping)))
        for record in failed:
            context.log.warning(describe_failure(record))
        background_fits_of(context.run.run_id).built(assets, store, settings)


def _show_today(
    context: dg.AssetExecutionContext, store: Store, settings: Settings
) -> dict[str, Any]:
    """Show the brief that came with the edition, as the run may reach `brief` late or never."""
    with edition_snapshot(store.folder.root, store.vintage) as published:
        path, _ = draw_brief(published, settings.brief, is_current=True)
        if today := today_metadata(published, path):
            report_brief(context.instance, store.vintage, today)
    return today


def stage_result(store: Store, record: Record, today: dict[str, Any]) -> dg.MaterializeResult:
    """Describe a stage of an edition. The last shows today's answer in place of its tables."""
    if not (record.asset == EDITION_ASSET and record.tables and today):
        return materialised(store, StepOutcome(record, reused=False))
    notices = {"notices": "\n".join(record.notices)} if record.notices else {}
    return dg.MaterializeResult(
        asset_key=record.asset,
        data_version=dg.DataVersion(record.data_version),
        metadata=today | notices | {"follows": record.details["follows"]},
    )


def _build(
    context: dg.AssetExecutionContext,
    store: Store,
    assets: list[str],
    config: UpdateConfig,
    settings: Settings,
) -> dict[str, Record]:
    folder = store.folder
    if _publishes_its_fits(context):
        manifest = publish_run(context, store)
        if lacking_fit(manifest) and manifest.records.keys() >= set(POOL):
            return {name: _empty(store, name, settings) for name in assets}
    specs = config.sources or [KEPT]
    request = gather_request(folder, specs, settings, config.insist, config.force, config.withdraw)
    report_earlier_editions(context.instance, folder, last_number(folder))
    done = run_update(folder, store.vintage, request, settings, assets)
    announce(context, folder, done)
    return done.records


def announce(context: dg.AssetExecutionContext, folder: Folder, done: Updated) -> None:
    """Name the edition in the run's log, and in a tag that the list of runs shows."""
    number = str(done.edition.number) if done.edition else "none"
    context.instance.add_run_tags(context.run.run_id, {EDITION_TAG: number})
    if done.edition:
        context.log.info(f"Edition {number} is published.")
    elif standing := current_edition(folder):
        context.log.info(f"This run adds no edition, so edition {standing.number} stands.")


def _publishes_its_fits(context: dg.AssetExecutionContext) -> bool:
    """Say whether the run would publish new fits, of which the edition must then be made."""
    planned = {key.to_user_string() for key in context.job_def.asset_layer.selected_asset_keys}
    builds_upstream = bool(planned & (REGISTRY.urgent - set(UPDATE_ASSETS)))
    return builds_upstream and bool(planned & {WAREHOUSE, EDITION_ASSET})


def _empty(store: Store, asset: str, settings: Settings) -> Record:
    """Store an empty result for a vintage whose pooled models wait, stand aside or were skipped."""
    step = REGISTRY.steps[asset]
    if marked := stand_aside_or_wait(step, store, settings, REGISTRY):
        return marked
    return save_result(
        store, asset, Result(), recipe_for(step, store.records(), settings), REGISTRY
    )


def report_earlier_editions(instance: dg.DagsterInstance, folder: Folder, newest: int) -> None:
    """Tell Dagster of the editions up to `newest` that a kill or a lost history hid from it."""
    events = instance.fetch_materializations(dg.AssetKey(EDITION_ASSET), limit=20).records
    follows = (
        x.asset_materialization.metadata.get("follows") for x in events if x.asset_materialization
    )
    shown = max((int(str(each.value)) + 1 for each in follows if each), default=0)
    for number in range(shown + 1, newest + 1):
        edition = read_record(folder, number)
        if not edition.withdrawn:
            metadata = describe(Store(folder, edition.vintage), edition.record)
            instance.add_dynamic_partitions(str(VINTAGES.name), [edition.vintage])
            instance.report_runless_asset_event(
                dg.AssetMaterialization(EDITION_ASSET, metadata=metadata, partition=edition.vintage)
            )
