"""dagster-celery's run launcher, and the worker that takes its runs."""

import warnings

from dagster._core.launcher import CheckRunHealthResult, LaunchRunContext, WorkerStatus
from dagster._core.storage.dagster_run import DagsterRun
from dagster_celery.launcher import CeleryRunLauncher
from dagster_celery.tags import DAGSTER_CELERY_TASK_ID_TAG
from dagster_celery.tasks import create_execute_job_task

from macro_assets.orchestration.cluster.tickets import TICKET_TAG, issue_ticket


class WorkerLauncher(CeleryRunLauncher):
    def launch_run(self, context: LaunchRunContext) -> None:
        run_id = context.dagster_run.run_id
        issue_ticket(run_id)
        # A retry reuses every finished result, so it need not work out where the last one stopped.
        tags = {TICKET_TAG: "true", "dagster/retry_strategy": "ALL_STEPS"}
        self._instance.add_run_tags(run_id, tags)
        with warnings.catch_warnings():  # dagster-celery declares its task anew at each launch
            warnings.filterwarnings("ignore", r"\s*Task name 'execute_job' is already registered")
            super().launch_run(context)

    def terminate(self, run_id: str) -> bool:
        """Mark a run as cancelled and then stop it. Unmarked, it would look lost and be retried."""
        run = self._instance.get_run_by_id(run_id)
        if run is None or run.is_finished:
            return False
        self._instance.report_run_canceling(run)
        return DAGSTER_CELERY_TASK_ID_TAG not in run.tags or super().terminate(run_id)

    def check_run_worker_health(self, run: DagsterRun) -> CheckRunHealthResult:
        if DAGSTER_CELERY_TASK_ID_TAG not in run.tags:  # `macro run` made it
            return CheckRunHealthResult(WorkerStatus.RUNNING)
        return super().check_run_worker_health(run)

    def work(self, name: str, runs: int) -> None:
        """Take runs until stopped. Each gets a new process, and so reads the settings afresh."""
        create_execute_job_task(self.celery, shared=False, lazy=False)
        # Or a busy worker would reserve the next run, while another stood idle.
        self.celery.conf.worker_disable_prefetch = True
        options = [f"--hostname={name}", f"--concurrency={runs}", f"--queues={self.default_queue}"]
        options += ["--max-tasks-per-child=1", "--prefetch-multiplier=1", "--loglevel=WARNING"]
        self.celery.worker_main(["worker", *options, "--without-gossip", "--without-mingle"])
