"""Running the pipeline in this process, as the command line does."""

import _thread
import threading
import uuid
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

import dagster as dg
from sqlalchemy.exc import DBAPIError

from macro_assets.engine.intake import SOURCE_ASSET, Intake
from macro_assets.orchestration.assets import VINTAGES
from macro_assets.orchestration.event_log import pooled_event_log
from macro_assets.orchestration.factory import build_definitions
from macro_assets.orchestration.failures import StepFailure
from macro_assets.orchestration.instance import open_instance, plain_history_errors
from macro_assets.orchestration.jobs import (
    COMMAND_LINE_TAGS,
    QUIET,
    UPDATE_JOB,
    source_config,
    tags_to_publish,
)
from macro_assets.orchestration.lost_runs import alive
from macro_assets.orchestration.pipeline import select
from macro_assets.orchestration.resources import is_cancelled
from macro_assets.orchestration.run_scope import PUBLISHING
from macro_assets.registry import Settings
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.locks import holding
from macro_assets.warehouse.store import Store

_INTERRUPTS = ("KeyboardInterrupt", "DagsterExecutionInterruptedError")


def execute(
    folder: Folder,
    settings: Settings,
    vintage: str,
    assets: Sequence[str],
    intake: Intake | None = None,
    force: bool = False,
    if_faultless: Callable[[], None] = lambda: None,
) -> list[StepFailure]:
    """Materialise the assets. If a model fails, what did pass is still published.

    `if_faultless` is called, with the vintage still held, if nothing is left for a rerun to mend.
    """
    definitions = build_definitions(folder.root, Settings())  # the run's config has ours
    if set(assets) <= set(select()):
        job = definitions.resolve_job_def(UPDATE_JOB.name)
    else:  # some are built only on request
        job = definitions.resolve_implicit_global_asset_job_def()
    config = {**QUIET, "resources": {"settings": {"config": settings.model_dump()}}}
    with plain_history_errors(folder), open_instance(folder) as instance, holding(folder, vintage):
        instance.add_dynamic_partitions(str(VINTAGES.name), [vintage])

        def run(
            names: Sequence[str], run_config: dict[str, Any], tags: dict[str, str]
        ) -> dg.ExecuteInProcessResult:
            run_id = str(uuid.uuid4())
            with alive(folder, run_id), _heeding_cancel(instance, run_id):
                return job.execute_in_process(
                    run_config,
                    instance,
                    partition_key=vintage,
                    asset_selection=[dg.AssetKey(name) for name in names],
                    raise_on_error=False,
                    run_id=run_id,
                    tags=COMMAND_LINE_TAGS | tags,
                )

        sources = source_config([intake.as_source], force) if intake else {}
        with pooled_event_log(instance):
            failures = _failures(result := run(assets, config | sources, {}))
            failed = {each.step for each in failures}
            if failed and not failed & {SOURCE_ASSET, "run", *PUBLISHING}:
                tags = tags_to_publish(instance, result.run_id, Store(folder, vintage))
                failures += _failures(run(PUBLISHING, config, tags))
        if not failures and _is_published_whole(result):
            if_faultless()
    return failures


def _is_published_whole(result: dg.ExecuteInProcessResult) -> bool:
    """No result is stale or refused, and the report lacks no section."""
    checks = result.get_asset_check_evaluations()
    return all(each.passed for each in checks if each.asset_key.to_user_string() in PUBLISHING)


@contextmanager
def _heeding_cancel(instance: dg.DagsterInstance, run_id: str) -> Iterator[None]:
    """The UI can only mark a run that it did not launch. This turns the mark into Ctrl-C."""
    finished = threading.Event()

    def watch() -> None:
        while not finished.wait(1):
            with suppress(DBAPIError):
                if is_cancelled(instance, run_id):
                    _thread.interrupt_main()
                    return

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        finished.set()
        watcher.join()


def _was_interrupted(result: dg.ExecuteInProcessResult) -> bool:
    """Tell whether the run was interrupted, in a step or between two."""
    for event in result.all_events:
        error = getattr(event.event_specific_data, "error", None)
        if error and (error.cause or error).cls_name in _INTERRUPTS:
            return True
    return result.dagster_run.status == dg.DagsterRunStatus.CANCELED


def _failures(result: dg.ExecuteInProcessResult) -> list[StepFailure]:
    if _was_interrupted(result):
        raise KeyboardInterrupt
    failures = []
    for event in result.get_step_failure_events():
        data, step = event.step_failure_data, str(event.step_key)
        if plain := data.user_failure_data:
            code = plain.metadata["exit_code"].value
            failures.append(StepFailure(step, str(plain.description), int(str(code))))
            continue
        error = data.error.cause or data.error if data.error else None
        cause = error.message.strip() if error else "no cause was recorded"
        message = f"{step} stopped: {cause}. `macro ui` shows the traceback in run {result.run_id}."
        failures.append(StepFailure(step, message, 1))
    if not result.success and not failures:
        message = f"Run {result.run_id} did not finish. `macro ui` shows its log."
        failures.append(StepFailure("run", message, 1))
    return failures
