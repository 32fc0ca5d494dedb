"""A real dagster-daemon, with nobody at the keyboard."""

import os
import shutil
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path

import dagster as dg
import pytest

from macro_assets.engine.watch.state import load_notes
from macro_assets.orchestration.automation.runs import REASON_TAG
from macro_assets.orchestration.instance import open_instance
from macro_assets.sources.calendar.coverage import ABS_RELEASES
from macro_assets.sources.catalog import NATIONAL_ACCOUNTS
from macro_assets.warehouse.layout import Folder
from macro_assets_tests.support import PROJECT, query

pytestmark = [pytest.mark.system, pytest.mark.skipif(os.name != "posix", reason="process groups")]


@contextmanager
def daemon_running(folder, config, log):
    environment = os.environ | {
        "DAGSTER_HOME": str(folder.dagster_home),
        "MACRO_WAREHOUSE": str(folder.root),
        "MACRO_CONFIG": str(config),
    }
    program = shutil.which("dagster-daemon", path=Path(sys.executable).parent)
    with log.open("a") as output:
        process = subprocess.Popen(
            [program, "run", "--module-name", "macro_assets.definitions"],
            env=environment,
            cwd=PROJECT,
            stdout=output,
            stderr=subprocess.STDOUT,
            start_new_session=True,
        )

    def wait_for(condition):
        give_up = time.monotonic() + 900
        while not condition():
            assert process.poll() is None and time.monotonic() < give_up, log.read_text()[-4000:]
            time.sleep(0.5)

    try:
        yield wait_for
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def test_a_release_becomes_a_published_vintage(publishers, september, real_warehouse, tmp_path):
    # Fits of the same inputs are reused, which spares this test the sampling.
    for stored in ("tables/2025Q4", "posteriors/2025Q4"):
        shutil.copytree(real_warehouse / stored, september / stored)
    for release in set(ABS_RELEASES) - {NATIONAL_ACCOUNTS}:
        publishers.publish_real(release)
    due = datetime.now(UTC) - timedelta(seconds=1)
    publishers.clock = lambda: due - timedelta(days=1)
    publishers.schedule(NATIONAL_ACCOUNTS, "December 2025", str(due))
    config = publishers.config_file(
        tmp_path / "settings.toml", poll_seconds=1, retry_minutes=0, updates=False
    )
    folder, log = Folder(september), tmp_path / "daemon.log"

    def sensor_said(words):
        return lambda: any(words in note.text for note in load_notes(folder))

    with open_instance(folder) as instance:

        def runs():
            return [run for run in instance.get_runs() if REASON_TAG in run.tags]

        with daemon_running(folder, config, log) as wait_for:
            wait_for(sensor_said("2025Q4 is waiting for Australian National Accounts"))
            assert runs() == []
            publishers.publish_real(NATIONAL_ACCOUNTS)
            wait_for(lambda: any(run.is_finished for run in runs()))
            assert runs()[-1].is_success, log.read_text()[-4000:]

        with daemon_running(folder, config, log) as wait_for:
            restarted = datetime.now(UTC)
            wait_for(lambda: load_notes(folder)[0].written_at > restarted)
            assert sensor_said("2026Q1 is waiting for")()
        assert len(runs()) == 1
        on_time = dg.AssetCheckKey(dg.AssetKey("gdp_volume"), "release_on_time")
        assert instance.get_latest_asset_check_evaluation_record(on_time).evaluation.passed

    headline = "FROM headline WHERE vintage = '2025Q4' ORDER BY period"
    assert query(september, headline).equals(query(real_warehouse, headline))
    assert query(september, headline)["nairu"].notna().any()
    assert query(september, "FROM vintages ORDER BY 1")["kind"].tolist() == ["as_published"] * 2
