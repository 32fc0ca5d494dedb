"""The jobs, and the sensor that publishes what a failed run did finish."""

from collections.abc import Sequence
from typing import Any

import dagster as dg

from macro_assets.engine.intake import SOURCE_ASSET
from macro_assets.orchestration.background_fits import WHOLE_JOB
from macro_assets.orchestration.pipeline import select
from macro_assets.orchestration.resources import PARTITION_TAG
from macro_assets.orchestration.run_scope import (
    PUBLISHES_TAG,
    PUBLISHING,
    RECORD,
    WAREHOUSE,
    assets_to_publish,
)
from macro_assets.orchestration.updating import UPDATE_ASSETS
from macro_assets.record.inputs import STEPS as RECORD_INPUTS
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.store import Store

UPDATE_JOB = dg.define_asset_job(
    WHOLE_JOB,
    selection=dg.AssetSelection.assets(*select()),
    description="Everything for one vintage, from source files to the published warehouse.",
)
PUBLISH_JOB = dg.define_asset_job(
    "publish_vintage",
    selection=dg.AssetSelection.assets(*PUBLISHING),
    description="Publish what has been built and has passed its checks.",
)
OUTLOOK_JOB = dg.define_asset_job(
    "update_outlook",
    selection=dg.AssetSelection.assets(*UPDATE_ASSETS, *PUBLISHING),
    description="Today's edition, given what was published after the vintage.",
)
RECORD_ASSETS = ("outside_forecasts", *(x.name for x in RECORD_INPUTS), RECORD, *PUBLISHING)
RECORD_JOB = dg.define_asset_job(
    "update_record",
    selection=dg.AssetSelection.assets(SOURCE_ASSET, *RECORD_ASSETS),
    description="The track record of a vintage that is already published.",
)
FROM_COMMAND_LINE = "macro/command_line"
# Dagster can launch a retry only of a run that it launched.
COMMAND_LINE_TAGS = {FROM_COMMAND_LINE: "true", "dagster/max_retries": "0"}
QUIET = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}


def source_config(sources: Sequence[str], force: bool = False) -> dict[str, Any]:
    """Return the run config for a run that includes the source files."""
    return {"ops": {SOURCE_ASSET: {"config": {"sources": list(sources), "force": force}}}}


def tags_to_publish(instance: dg.DagsterInstance, run_id: str, store: Store) -> dict[str, str]:
    """Return the tags for a second run, which publishes what a failed run did finish."""
    return {PUBLISHES_TAG: ",".join(sorted(assets_to_publish(instance, run_id, store) or ()))}


def publish_after_failure(folder: Folder) -> dg.SensorDefinition:
    @dg.run_failure_sensor(
        name="publish_after_failure",
        request_job=PUBLISH_JOB,
        default_status=dg.DefaultSensorStatus.RUNNING,
        description="A failed model makes Dagster skip publishing. This publishes the others.",
    )
    def sensor(context: dg.RunFailureSensorContext) -> dg.RunRequest | dg.SkipReason:
        run = context.dagster_run
        planned = run.asset_selection is None or dg.AssetKey(WAREHOUSE) in run.asset_selection
        failed = {event.step_key for event in context.get_step_failure_events()}
        if FROM_COMMAND_LINE in run.tags or PARTITION_TAG not in run.tags or not planned:
            return dg.SkipReason("The run publishes for itself, or was not meant to publish.")
        if not failed or failed & {SOURCE_ASSET, *PUBLISHING}:
            return dg.SkipReason("No model failed, so there is nothing more to publish.")
        store = Store(folder, run.tags[PARTITION_TAG])
        tags = tags_to_publish(context.instance, run.run_id, store)
        return dg.RunRequest(run_key=run.run_id, partition_key=store.vintage, tags=tags)

    return sensor
