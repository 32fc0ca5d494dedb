"""An asset's overview shows the event that came last, so an older vintage's must not be last."""

from collections import defaultdict

import dagster as dg
from dagster._core.definitions.asset_checks.asset_check_evaluation import (
    AssetCheckEvaluationTargetMaterializationData,
)
from dagster._core.event_api import PartitionKeyFilter
from dagster._record import copy

from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.store import Store


def show_newest_vintage(instance: dg.DagsterInstance, folder: Folder) -> None:
    """Record again each asset's newest result, wherever an older vintage has been built since."""
    vintages = folder.vintages()
    if len(vintages) < 2:
        return
    repeats_by_run: dict[str, list[dg.AssetMaterialization]] = defaultdict(list)
    for asset in instance.get_asset_records():
        last = asset.asset_entry.last_materialization
        if last and (shown := last.asset_materialization) and shown.partition:
            newer = [each for each in vintages if each > shown.partition]
            if newest := _newest_result(instance, folder, shown.asset_key, newer):
                repeats_by_run[last.run_id].append(newest)
    for run_id, repeats in repeats_by_run.items():
        checks = _checks_in(instance, run_id)
        for each in repeats:
            instance.report_runless_asset_event(each)
            _repeat_checks(instance, each, [x for x in checks if x.asset_key == each.asset_key])


def _newest_result(
    instance: dg.DagsterInstance, folder: Folder, asset: dg.AssetKey, vintages: list[str]
) -> dg.AssetMaterialization | None:
    """Pass over a vintage that waits for data, or whose failure a repeat would hide."""
    for vintage in reversed(vintages):
        record = Store(folder, vintage).record(asset.to_user_string())
        if record and (record.waits_for or not record.passed):
            continue
        wanted = dg.AssetRecordsFilter(asset, asset_partitions=[vintage])
        if found := instance.fetch_materializations(wanted, limit=1).records:
            return found[0].asset_materialization
    return None


def _checks_in(instance: dg.DagsterInstance, run_id: str) -> set[dg.AssetCheckKey]:
    entries = instance.all_logs(run_id, dg.DagsterEventType.ASSET_CHECK_EVALUATION)
    return {x.get_dagster_event().asset_check_evaluation_data.asset_check_key for x in entries}


def _repeat_checks(
    instance: dg.DagsterInstance, made: dg.AssetMaterialization, checks: list[dg.AssetCheckKey]
) -> None:
    """Point the verdicts at the repeated event, or Dagster would show them as not yet run."""
    if not checks:
        return
    [event] = instance.fetch_materializations(made.asset_key, limit=1).records
    target = AssetCheckEvaluationTargetMaterializationData(
        storage_id=event.storage_id, run_id=event.run_id, timestamp=event.timestamp
    )
    for partition in (made.partition, None):  # a check of freshness belongs to no vintage
        executions = instance.event_log_storage.get_latest_asset_check_execution_by_key(
            checks, PartitionKeyFilter(key=partition)
        )
        for verdict in filter(None, (each.evaluation for each in executions.values())):
            instance.report_runless_asset_event(copy(verdict, target_materialization_data=target))
