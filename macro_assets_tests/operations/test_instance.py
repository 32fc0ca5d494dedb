"""Dagster's instance: its settings, lost runs, a cancel in the UI, and a worker's ticket."""

import signal
import time

import dagster as dg
import pytest

from macro_assets.common.errors import InputError
from macro_assets.orchestration.cluster.tickets import issue_ticket, redeem_ticket
from macro_assets.orchestration.instance import open_instance
from macro_assets.orchestration.lost_runs import alive, close_lost_runs
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.locks import holding, is_held
from macro_assets_tests.operations.contents import assert_settled, contents
from macro_assets_tests.operations.forker import Stop
from macro_assets_tests.operations.services import (
    cancel,
    final_status,
    launch,
    runs,
    user_interface,
    wait_for,
)
from macro_assets_tests.support import MACRO, PROJECT, macro


def test_the_projects_dagster_settings_are_those_that_ship():
    shipped = PROJECT / "macro_assets" / "orchestration" / "dagster.yaml"
    assert (PROJECT / "dagster.yaml").read_text() == shipped.read_text()


@pytest.mark.parametrize("text", ["concurrency: [", "concurrency: {runs: many}", "words"])
def test_a_mistake_in_dagsters_settings_is_named(text, tmp_path):
    (tmp_path / "dagster").mkdir()
    (tmp_path / "dagster" / "dagster.yaml").write_text(text)
    with pytest.raises(InputError, match=r"Dagster cannot use .*dagster\.yaml"):
        open_instance(Folder(tmp_path))


def test_only_a_run_that_is_provably_dead_or_long_silent_is_closed(tmp_path, monkeypatch):
    folder = Folder(tmp_path)
    with open_instance(folder) as instance:

        def started(partition):
            tags, status = {"dagster/partition": partition}, dg.DagsterRunStatus.STARTED
            run = instance.add_run(dg.DagsterRun("job", tags=tags, status=status))
            instance.report_engine_event("started", run)
            return run.run_id

        living, dead, lockless = (started("2025Q4") for _ in range(3))
        started("another project's")
        with alive(folder, living):
            folder.lock(f"runs/{dead}").touch()
            assert close_lost_runs(instance, folder) == [dead]
            tomorrow = time.time() + 86_400
            monkeypatch.setattr(time, "time", lambda: tomorrow)
            assert close_lost_runs(instance, folder) == [lockless]


@pytest.mark.system
def test_cancels_and_kills_beside_the_ui_free_their_locks_and_slots(lab, copy_of, tmp_path):
    warehouse = copy_of("old")
    folder, arguments = Folder(warehouse), ("--warehouse", warehouse)
    endless = tmp_path / "endless.toml"
    endless.write_text(lab.config.read_text() + "\nchains = 64\ndraws = 100\ntune = 10000")
    with user_interface(MACRO, lab.config, tmp_path / "ui.log", *arguments, cwd=tmp_path) as ask:
        # Two dead runs are enough to fill the queue and the pool.
        for _ in range(2):
            lab.macro(*lab.refit(warehouse), stop=Stop("progress Fitting"), expect=-signal.SIGKILL)
            assert final_status(ask, runs(ask)[-1]["id"]) == "FAILURE"

        from_a_terminal = lab.forker.start("materialise", warehouse, endless, lab.model)
        wait_for(lambda: runs(ask)[-1]["status"] == "STARTED", "the run to start")
        cancel(ask, runs(ask)[-1]["id"])
        assert lab.forker.wait(from_a_terminal).code == 130
        assert runs(ask)[-1]["status"] == "CANCELED"

        with holding(folder, "2025Q4"):
            waiting = launch(ask, [lab.model, "warehouse"], "2025Q4")
            wait_for(folder.lock(f"runs/{waiting}").exists, "the run to start")
            cancel(ask, waiting)
            assert final_status(ask, waiting) == "CANCELED"
        assert contents(warehouse) == lab.old

        with holding(folder, "publish"):
            working = launch(ask, [lab.model, "warehouse"], "2025Q4")
            wait_for(lambda: len(list(warehouse.glob("posteriors/*/*.nc"))) == 2, "the fit")
            # Python drops an interrupt that lands in a garbage collection, so let the run go idle.
            wait_for(lambda: 'of step "warehouse"' in (tmp_path / "ui.log").read_text(), "the step")
            time.sleep(2)
            cancel(ask, working)
            assert final_status(ask, working) == "CANCELED"
        assert not is_held(folder.lock("2025Q4"))
    lab.macro(*lab.refit(warehouse))
    assert_settled(warehouse, lab.new)


def test_a_worker_with_another_warehouse_or_other_settings_refuses_the_run(tmp_path, monkeypatch):
    shared = Folder(tmp_path / "shared")
    monkeypatch.setenv("MACRO_WAREHOUSE", str(shared.root))
    for run_id in ("first", "second"):
        issue_ticket(run_id)
    with pytest.raises(InputError, match="Mount the shared folder"):
        redeem_ticket(Folder(tmp_path / "local"), "first")
    redeem_ticket(shared, "first")
    (tmp_path / "other.toml").write_text("[sampling]\nseed = 1")
    monkeypatch.setenv("MACRO_CONFIG", str(tmp_path / "other.toml"))
    with pytest.raises(InputError, match="different --config"):
        redeem_ticket(shared, "second")


def test_a_worker_with_no_cluster_says_what_it_lacks(tmp_path):
    refused = macro("worker", "--warehouse", tmp_path, expect=2).stderr
    assert "cluster extra" in refused or "macro worker --template" in refused
