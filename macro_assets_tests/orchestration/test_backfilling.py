"""The process that computes a backfill's later vintages."""

import os
import subprocess
import sys
import time
from dataclasses import replace

import pytest

from macro_assets.orchestration.backfilling import BackfillPlan, computing_ahead
from macro_assets.orchestration.installed import REGISTRY
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.locks import is_held
from macro_assets.warehouse.store import Store
from macro_assets_tests.pipeline import build

FIT = "expectations_short"
needs_two_cores = pytest.mark.skipif(os.cpu_count() < 2, reason="one core has no helper")


def orders(warehouse, vintages, only=(FIT,)):
    return BackfillPlan(str(warehouse), vintages, REGISTRY.select(only), ["demo"], {}, False, False)


def test_it_leaves_out_downloads_and_what_reads_another_vintage(tmp_path):
    whole = orders(tmp_path, ["2025Q4"], only=())
    names = {step.name for step in whole.steps}
    assert {"gdp_volume", "nairu", "outlook", "dsge"} <= names
    assert not names & {"comparison", "outlook_comparison", "record"}
    assert not replace(whole, sources=["demo", "live"]).are_worthwhile
    assert not orders(tmp_path, ["2025Q4"], only=["data"]).are_worthwhile


@needs_two_cores
@pytest.mark.system
def test_its_results_are_those_of_the_backfill_itself_and_it_goes_on_past_a_fault(tmp_path):
    ahead, alone = tmp_path / "ahead", tmp_path / "alone"
    with computing_ahead(orders(ahead, ["1901Q1", "2025Q4"])) as wait_for:
        wait_for("1901Q1")
        wait_for("2025Q4")
    assert not list(ahead.glob("published/*"))
    assert build(ahead, ["demo"], [FIT], "2025Q4") == set()
    assert FIT in build(alone, ["demo"], [FIT], "2025Q4")
    first, second = (Store(Folder(each), "2025Q4").record(FIT) for each in (ahead, alone))
    assert first == second


@needs_two_cores
@pytest.mark.system
def test_it_ends_when_the_backfill_is_killed(tmp_path):
    script = f"""
import time
from macro_assets.orchestration.backfilling import Orders, computing_ahead
with computing_ahead({orders(tmp_path, ["2025Q4"], only=())!r}):
    time.sleep(600)
"""
    store = Store(Folder(tmp_path), "2025Q4")
    with subprocess.Popen([sys.executable, "-c", script]) as backfill:
        while not store.record("source_files"):
            assert backfill.poll() is None
            time.sleep(0.05)
        backfill.kill()
    while is_held(store.folder.lock("2025Q4")):
        time.sleep(0.05)
    assert store.record("nairu") is None
