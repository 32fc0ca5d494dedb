"""A run that could change nothing is not made, and any other is."""

import os
import shutil
from dataclasses import replace

import pandas as pd
import pytest

from macro_assets.engine.intake import gather_sources
from macro_assets.orchestration.installed import REGISTRY
from macro_assets.orchestration.last_run import RunInputs
from macro_assets.registry import parse_settings
from macro_assets.warehouse.layout import Folder
from macro_assets_tests.operations.contents import run_statuses
from macro_assets_tests.support import EditedPackage, macro

VINTAGE, UP_TO_DATE = "2025Q4", "is up to date"


def request(warehouse, only=(), vintage=None, insist=False, **values):
    folder, settings = Folder(warehouse), parse_settings(values)
    gathered = gather_sources(folder, ["demo"], settings, vintage, insist)
    return RunInputs(folder, gathered, settings, REGISTRY.select(only))


def without_notes(output):
    notes = ("Note: ", "Warning: ", "`macro status` has")
    return [line for line in output.splitlines() if not line.startswith(notes)]


def test_anything_else_that_is_asked_is_another_request(warehouse):
    noted = request(warehouse)
    noted.note_success(VINTAGE)
    assert request(warehouse).last_built() == VINTAGE
    assert request(warehouse, only=["data"]).last_built() is None
    assert request(warehouse, vintage=pd.Period("2025Q3")).last_built() is None
    assert request(warehouse, insist=True).last_built() is None
    assert request(warehouse, sampling={"draws": 2001}).last_built() is None
    [source] = noted.gathered.sources
    first, *rest = source.files
    edited = replace(source, files=(replace(first, content=first.content + b"\n"), *rest))
    assert replace(noted, gathered=replace(noted.gathered, sources=(edited,))).last_built() is None
    (warehouse / "cache" / "last_run.json").write_text("[")
    assert noted.last_built() is None


def test_any_change_to_the_warehouse_is_noticed(warehouse, tmp_path):
    overlay = tmp_path / "overlay.csv"
    overlay.write_text("series_id,period,value\nnairu,2025Q3,4.5\nnairu,2025Q4,4.5\n")
    noted = request(warehouse, report={"overlays": [str(overlay)]})

    def is_noticed(change):
        noted.note_success(VINTAGE)
        assert noted.is_as_left(VINTAGE)
        change()
        return not noted.is_as_left(VINTAGE)

    def decay(pattern):
        """One byte, with neither the size nor the time to show it."""
        path = next(warehouse.glob(pattern))
        content, times = path.read_bytes(), path.stat()
        path.write_bytes(content[:-1] + bytes([content[-1] ^ 1]))
        os.utime(path, ns=(times.st_atime_ns, times.st_mtime_ns))

    for pattern in (
        *("macro.duckdb", "published/2025Q4.json", "reports/2*.html", "reports/2*.pdf"),
        *("tables/*/nairu.json", "tables/*/gdp_volume.*.parquet", "posteriors/*/nairu.*"),
        *("raw/*.csv", "raw/listings/*"),
    ):
        assert is_noticed(lambda pattern=pattern: decay(pattern)), pattern
    assert is_noticed((warehouse / "published" / "2025Q3.json").touch)
    assert is_noticed(lambda: overlay.write_text(overlay.read_text().replace("4.5", "4.6")))
    assert is_noticed((warehouse / "dagster" / "history" / "runs" / "index.db").touch)
    assert is_noticed(lambda: shutil.rmtree(warehouse / "dagster"))


@pytest.mark.system
def test_a_rerun_says_the_same_with_no_run_until_something_changes(tmp_path):
    package, warehouse = EditedPackage(tmp_path), tmp_path / "warehouse"
    run = ("run", "--source", "demo", "--only", "data", "--warehouse", warehouse)
    first, again = package.macro(*run), package.macro(*run)
    assert (UP_TO_DATE in first.stderr, UP_TO_DATE in again.stderr) == (False, True)
    assert without_notes(again.stdout) == without_notes(first.stdout)
    assert "Note: " not in again.stdout
    assert run_statuses(warehouse) == ["SUCCESS"]

    package.replace("report/templates/page.html", 'lang="en-AU"', 'lang="en-NZ"')
    assert UP_TO_DATE not in package.macro(*run).stderr
    assert 'lang="en-NZ"' in (warehouse / "reports" / "2025Q4.html").read_text("utf-8")


@pytest.mark.system
def test_a_run_that_failed_fails_again(tmp_path):
    config = tmp_path / "starved.toml"
    config.write_text("[sampling]\ndraws = 30\nmax_draws = 30\n")
    run = ("run", "--source", "demo", "--only", "nairu_core", "--config", config)
    for _ in range(2):
        assert "failed its checks" in macro(*run, "--warehouse", tmp_path / "w", expect=1).stderr
