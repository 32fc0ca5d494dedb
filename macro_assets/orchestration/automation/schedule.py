"""The quarterly backstop, for when the sensors are off or have missed a vintage."""

import dagster as dg
import pandas as pd

from macro_assets.engine.intake import LIVE
from macro_assets.orchestration.automation.releases import NEW_VINTAGE
from macro_assets.orchestration.automation.runs import Task, decide
from macro_assets.orchestration.automation.sensors import SIMULATED
from macro_assets.orchestration.automation.waiting import STILL_WAITING, waiting_models
from macro_assets.orchestration.jobs import UPDATE_JOB
from macro_assets.registry import Settings, load_settings
from macro_assets.sources.calendar.entries import SYDNEY
from macro_assets.sources.drop_folder import last_change
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.manifest import read_manifest

# GDP comes in the first week of these months, and the Modellers' Database a few days later.
CRON = "0 7 15 3,6,9,12 *"


def quarterly_schedule(folder: Folder, settings: Settings | None) -> dg.ScheduleDefinition:
    @dg.schedule(
        name="quarterly_update",
        job=UPDATE_JOB,
        cron_schedule=CRON,
        execution_timezone=SYDNEY.key,
        default_status=dg.DefaultScheduleStatus.RUNNING,
        description="Builds the last quarter's vintage, unless all of it is published already.",
    )
    def schedule(context: dg.ScheduleEvaluationContext) -> dg.RunRequest | dg.SkipReason:
        now = context.scheduled_execution_time
        # The date names the vintage that is expected. If the data fall short of it, the run fails.
        vintage = str(pd.Period(now.astimezone(SYDNEY).date(), "Q") - 1)
        if folder.is_simulated():
            return dg.SkipReason(SIMULATED)
        manifest = read_manifest(folder, vintage)
        if manifest and not waiting_models(manifest):
            return dg.SkipReason(f"{vintage} is published already.")
        timing = (settings or load_settings(warehouse=folder.root)).watch
        if timing.releases:
            source = LIVE
        elif drop := timing.drop_path:
            if last_change(drop) > now.timestamp() - timing.settle_seconds:
                return dg.SkipReason(f"The files in {drop} are still changing.")
            source = str(drop)
        else:
            return dg.SkipReason("[watch] has releases off and no drop_folder: there is no source.")
        task = Task(vintage, STILL_WAITING if manifest else NEW_VINTAGE, [source])
        decision = decide(context.instance, task, timing, now)
        return decision.request or dg.SkipReason(decision.text)

    return schedule
