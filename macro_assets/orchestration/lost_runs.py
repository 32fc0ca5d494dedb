"""Closing runs whose process has gone, which Dagster would show as started for ever.

Such a run holds a place in the queue and a slot in its pool. A live run holds a lock of its own
in the warehouse, so a lock file that nobody holds proves that its run is dead, on any machine.
"""

import re
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

import dagster as dg

from macro_assets.orchestration.installed import REGISTRY
from macro_assets.warehouse.database import refresh_database
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.locks import holding, is_held
from macro_assets.warehouse.manifest import published_vintages

PARTITION_TAG = "dagster/partition"
_SILENT_SECONDS = 600
_MESSAGE = "The run's process ended before the run did. The next run finishes its work."


@contextmanager
def alive(folder: Folder, run_id: str) -> Iterator[None]:
    """Hold a run's lock. The `runs` lock hides the moments when its file exists but is not held."""
    name = f"runs/{run_id}"
    with ExitStack() as stack:
        with holding(folder, "runs"):
            outermost = not folder.lock(name).exists()
            stack.enter_context(holding(folder, name))
        yield
        # After an error the file stays, as the run may not have been able to record its end.
        with holding(folder, "runs"), suppress(OSError):
            stack.close()
            if outermost:
                folder.lock(name).unlink()


def close_lost_runs(instance: dg.DagsterInstance, folder: Folder) -> list[str]:
    """Close each run whose process has gone, and return their IDs."""
    closed = []
    with holding(folder, "runs"):
        for path in folder.lock("runs/any").parent.glob("*.lock"):
            if is_held(path):
                continue
            if (run := instance.get_run_by_id(path.stem)) and not run.is_finished:
                closed.append(_close(instance, run))
            path.unlink(missing_ok=True)
        under_way = [dg.DagsterRunStatus.STARTED, dg.DagsterRunStatus.CANCELING]
        for run in instance.get_runs(dg.RunsFilter(statuses=under_way)):
            if _died_without_its_lock(instance, folder, run):
                closed.append(_close(instance, run))
    return closed


def _died_without_its_lock(
    instance: dg.DagsterInstance, folder: Folder, run: dg.DagsterRun
) -> bool:
    """Say whether a run has long been silent with no lock, which a UI run lacks only briefly."""
    is_ours = re.fullmatch(r"\d{4}Q[1-4]", run.tags.get(PARTITION_TAG, ""))
    if not is_ours or folder.lock(f"runs/{run.run_id}").exists():
        return False
    newest = instance.get_records_for_run(run.run_id, limit=1, ascending=False).records
    return bool(newest) and time.time() - newest[0].timestamp > _SILENT_SECONDS


def _close(instance: dg.DagsterInstance, run: dg.DagsterRun) -> str:
    if run.status == dg.DagsterRunStatus.CANCELING:
        instance.report_run_canceled(run, _MESSAGE)
    else:
        instance.report_run_failed(run, _MESSAGE)
    return run.run_id


def lost_runs_sensor(folder: Folder, seconds: int) -> dg.SensorDefinition:
    @dg.sensor(
        name="lost_runs",
        minimum_interval_seconds=seconds,
        default_status=dg.DefaultSensorStatus.RUNNING,
        description="Marks a run as failed once its process or machine has gone.",
    )
    def sensor(context: dg.SensorEvaluationContext) -> dg.SkipReason:
        closed = close_lost_runs(context.instance, folder)
        if closed and published_vintages(folder):
            # A run may have died between writing a manifest and swapping the database in.
            refresh_database(folder, REGISTRY.schema)
        return dg.SkipReason(f"Closed {', '.join(closed)}." if closed else "No run is lost.")

    return sensor
