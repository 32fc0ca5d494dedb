"""`macro ui` and two workers, each with its own DAGSTER_HOME, sharing one warehouse."""

import os
import re
from contextlib import ExitStack, contextmanager
from types import SimpleNamespace

import pytest

from macro_assets.orchestration.pipeline import select
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.locks import holding
from macro_assets_tests.operations.contents import contents, leftovers
from macro_assets_tests.operations.services import (
    backfill,
    cancel,
    final_status,
    kill_group,
    launch,
    offline_settings,
    runs,
    service,
    user_interface,
    wait_for,
)
from macro_assets_tests.support import MACRO, macro

pytestmark = pytest.mark.cluster

SPAN, VINTAGES = "2025Q2..2025Q4", ["2025Q2", "2025Q3", "2025Q4"]
MODEL = "expectations_short"


@pytest.fixture(scope="module")
def cluster(redis_url, postgres_url, tmp_path_factory):
    root = tmp_path_factory.mktemp("cluster")
    shared, config = root / "shared", offline_settings(root / "settings.toml")
    template = macro("worker", "--template").stdout
    addresses = {"MACRO_REDIS_URL": redis_url, "MACRO_POSTGRES_URL": postgres_url}

    def machine(name):
        (root / name).mkdir()
        (root / name / "dagster.yaml").write_text(template)
        return {
            "cwd": root / name,
            "env": os.environ | addresses | {"DAGSTER_HOME": str(root / name)},
        }

    @contextmanager
    def worker(name):
        command = [*MACRO, "worker", "--warehouse", shared, "--config", config]
        with service(command, root / f"{name}.log", **machine(name)) as process:
            yield process

    # Only the marker: with it, a run that names no source takes the demo economy.
    Folder(shared).claim(simulated=True)
    with ExitStack() as stack:
        workers = [stack.enter_context(worker(name)) for name in ("first", "second")]
        ui = user_interface(MACRO, config, root / "ui.log", "--warehouse", shared, **machine("ui"))
        ask = stack.enter_context(ui)
        macro("backfill", SPAN, "--register", "--warehouse", shared, **machine("terminal"))
        yield SimpleNamespace(
            ask=ask,
            workers=workers,
            add_worker=lambda name: stack.enter_context(worker(name)),
            shared=shared,
            config=config,
        )


def process_of(ask, run_id):
    query = """query($id: ID!) { logsForRun(runId: $id) {
        ... on EventConnection { events { ... on MessageEvent { message } } } } }"""
    return int(re.search(r"Started process for run \(pid: (\d+)", str(ask(query, id=run_id)))[1])


def vintage_of(run):
    return run["tags"]["dagster/partition"]


def test_a_backfill_over_two_workers_survives_losing_one_and_equals_one_machine(cluster, tmp_path):
    ask, folder = cluster.ask, Folder(cluster.shared)

    def both_started():
        started = [run for run in runs(ask) if run["status"] == "STARTED"]
        return len(started) == 2 and started

    def outcome():
        query = """query($id: String!) { partitionBackfillOrError(backfillId: $id) {
            ... on PartitionBackfill { status } } }"""
        status = ask(query, id=launched)["partitionBackfillOrError"]["status"]
        return status != "REQUESTED" and status

    def succeeded():
        return sorted(vintage_of(run) for run in runs(ask) if run["status"] == "SUCCESS")

    # The runs wait at their vintages' locks until it is known which worker has which.
    with ExitStack() as stack:
        for vintage in VINTAGES:
            stack.enter_context(holding(folder, vintage))
        launched = backfill(ask, select([MODEL]), VINTAGES)
        alone = ("--source", "demo", "--only", MODEL, "--config", cluster.config)
        macro("backfill", SPAN, *alone, "--warehouse", tmp_path / "one")
        started = wait_for(both_started, "a run on each worker", pause=1)
        run_on = {os.getpgid(process_of(ask, run["id"])): run for run in started}
    assert set(run_on) == {worker.pid for worker in cluster.workers}

    lost = run_on[cluster.workers[0].pid]
    under_way = folder.tables(vintage_of(lost)) / "source_files.json"
    wait_for(under_way.exists, "the run to store something", pause=0.02)
    kill_group(cluster.workers[0])

    # The retry must not end last: Dagster may then see it finish before it sees what it built.
    [queued] = set(VINTAGES) - {vintage_of(run) for run in started}
    with holding(folder, queued):
        cluster.add_worker("third")
        wait_for(lambda: vintage_of(lost) in succeeded(), "the retry", pause=2)

    assert wait_for(outcome, "the backfill", pause=2) == "COMPLETED_SUCCESS"
    assert final_status(ask, lost["id"]) == "FAILURE"
    assert succeeded() == VINTAGES
    assert contents(cluster.shared) == contents(tmp_path / "one")
    assert contents(cluster.shared)["estimates"][0] > 100
    assert leftovers(cluster.shared) == []


def test_a_cancelled_run_frees_its_worker_and_is_not_retried(cluster):
    ask, folder = cluster.ask, Folder(cluster.shared)
    with holding(folder, VINTAGES[0]):
        run_id = launch(ask, ["source_files"], VINTAGES[0])
        wait_for(folder.lock(f"runs/{run_id}").exists, "the run to start")
        cancel(ask, run_id)
        assert final_status(ask, run_id) == "CANCELED"
    assert final_status(ask, launch(ask, ["source_files"], VINTAGES[0])) == "SUCCESS"
    assert all(run["tags"].get("dagster/parent_run_id") != run_id for run in runs(ask))
