"""Kills and a full disk: the warehouse is old or new, never between, and a rerun finishes."""

import random
import shutil
import signal
from pathlib import Path

import pytest

from macro_assets_tests.operations.contents import (
    assert_settled,
    contents,
    damaged_files,
    run_statuses,
)
from macro_assets_tests.operations.forker import Stop
from macro_assets_tests.publishers.site import Publishers
from macro_assets_tests.support import query, skip_outside_ci

pytestmark = pytest.mark.system

chance = random.Random(2025)
MANIFEST = r"os.rename .*published/\.2025Q4"
IN_AN_UPDATE = {
    "a request": Stop("http.client.send", chance.randint(2, 30)),
    "caching a download": Stop(r"os.rename .*\.download", chance.randint(2, 15)),
    "keeping a raw file": Stop(r"os.rename .*/raw/", chance.randint(1, 4)),
    "storing a series": Stop(r"os.rename .*/tables/", chance.randint(4, 20)),
}
IN_A_REFIT = {
    "creating the run": Stop(r"sqlite3.connect .*runs/[0-9a-f]{8}-", chance.randint(1, 2)),
    "sampling": Stop("progress Fitting", delay=chance.uniform(0.01, 0.2)),
    "renaming the posterior": Stop(r"os.rename .*\.nc\."),
    "the posterior's record": Stop(r"os.rename .*expectations_short\.json"),
}
IN_PUBLISHING = {
    "the spare estimates": Stop(r"os.rename .*published/estimates"),
    "the manifest": Stop(MANIFEST),
    "loading rows": Stop(r"open .*\.parquet", 2, after=MANIFEST),
    "the note of its contents": Stop(r"os.rename .*database\.json"),
    "the swap": Stop(r"os.rename \('[^']*macro\.duckdb\.new"),
    "removing the old posterior": Stop(r"os.remove .*\.nc'"),
    "ending the run": Stop(r"os.remove .*locks/runs/"),
}


def kill_and_rerun(lab, warehouse, command, stops, new):
    """Each attempt takes up what the one before left, and is killed at the next point."""
    for point, stop in stops.items():
        lab.macro(*command, stop=stop, expect=-signal.SIGKILL)
        assert contents(warehouse) in (lab.old, new), point
        assert damaged_files(warehouse) == [], point
    lab.macro(*command)
    assert_settled(warehouse, new)


@pytest.fixture(scope="module")
def update(lab, shared_data, tmp_path_factory):
    """A download from the loopback publishers, and what it publishes when nothing disturbs it."""
    root = tmp_path_factory.mktemp("update")
    with Publishers(shared_data) as server:
        config = root / "live.toml"
        lines = [f'{name} = "{url}"' for name, url in server.addresses().items()]
        config.write_text("\n".join(["[live]", *lines]))
        command = ("run", "--source", "live", "--only", "data", "--config", config, "--warehouse")
        lab.macro(*command, shutil.copytree(lab.folders.old, root / "undisturbed"))
        assert contents(root / "undisturbed") != lab.old
        yield command, contents(root / "undisturbed")


def test_kills_in_an_update(lab, update, copy_of):
    warehouse, (command, new) = copy_of("old"), update
    kill_and_rerun(lab, warehouse, (*command, warehouse), IN_AN_UPDATE, new)


def test_kills_in_a_refit(lab, copy_of):
    warehouse = copy_of("old")
    kill_and_rerun(lab, warehouse, lab.refit(warehouse), IN_A_REFIT, lab.new)
    assert run_statuses(warehouse) == ["SUCCESS", *["FAILURE"] * len(IN_A_REFIT), "SUCCESS"]


def test_kills_in_publishing(lab, copy_of):
    warehouse = copy_of("fitted")
    kill_and_rerun(lab, warehouse, lab.publish(warehouse), IN_PUBLISHING, lab.new)
    assert len(list(warehouse.glob("posteriors/*/*"))) == 1


def test_kills_while_dagsters_history_is_first_created(lab, copy_of):
    warehouse = copy_of("fitted")
    shutil.rmtree(warehouse / "dagster")
    for stop in (
        Stop(r"os.rename .*dagster\.yaml"),
        Stop(r"sqlite3.connect .*runs\.db", 2),
        Stop(r"sqlite3.connect .*index\.db", 2),
        Stop(r"os.rename .*/history'"),
    ):
        lab.macro(*lab.publish(warehouse), stop=stop, expect=-signal.SIGKILL)
    lab.macro(*lab.publish(warehouse))
    assert_settled(warehouse, lab.new)


@pytest.mark.parametrize(
    "stop",
    [
        Stop("progress Fitting", delay=0.05, signal=signal.SIGINT),
        Stop(r"open .*locks/runs/", signal=signal.SIGINT),
        Stop(r"sqlite3.connect .*runs/index\.db", signal=signal.SIGTERM, after=r"\.nc\."),
    ],
    ids=["sampling", "starting", "between steps"],
)
def test_an_interrupt_ends_the_run_and_publishes_nothing(lab, copy_of, stop):
    warehouse = copy_of("old")
    lab.macro(*lab.refit(warehouse), stop=stop, expect=130)
    assert contents(warehouse) == lab.old
    assert set(run_statuses(warehouse)) <= {"SUCCESS", "FAILURE"}


def test_a_full_disk_at_each_stage(lab, tmp_path):
    if lab.small_disk is None:
        skip_outside_ci("this system does not let a test mount a small disk")
    warehouse = lab.small_disk / "warehouse"
    disk = Path(f"/proc/{lab.forker.process.pid}/root{lab.small_disk}")  # as seen from out here
    shutil.copytree(lab.folders.old, disk / "warehouse")
    posterior = next(lab.folders.old.glob("posteriors/*/*.nc")).stat().st_size
    database = (lab.folders.old / "macro.duckdb").stat().st_size

    medians = "SELECT period, median FROM estimates ORDER BY ALL"

    def copied_out():
        shutil.rmtree(tmp_path / "seen", ignore_errors=True)
        return shutil.copytree(disk / "warehouse", tmp_path / "seen")

    def leave_free(size):
        (disk / "ballast").unlink(missing_ok=True)
        (disk / "ballast").write_bytes(bytes(shutil.disk_usage(disk).free - size))

    for free in (0, 300_000, posterior, posterior + database // 2, database + 2_000_000):
        leave_free(free)
        output = lab.macro(*lab.refit(warehouse), expect=1).output
        assert "free some space" in output.lower(), output
        assert query(copied_out(), medians).equals(query(lab.folders.old, medians))
        assert damaged_files(tmp_path / "seen") == []
    (disk / "ballast").unlink()
    lab.macro(*lab.refit(warehouse))
    assert_settled(copied_out(), lab.new)
