"""Runs beside each other, and beside readers."""

import os
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import duckdb
import h5py
import pytest

from macro_assets.common.errors import StorageError
from macro_assets.registry import registry
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.publish import publish
from macro_assets_tests.operations.contents import assert_settled, contents, run_statuses
from macro_assets_tests.operations.services import offline_settings, service
from macro_assets_tests.support import MACRO, query

pytestmark = pytest.mark.system

SESSION = """
import duckdb, sys
connection = duckdb.connect(sys.argv[1], read_only=sys.argv[2] == "read")
for line in sys.stdin:
    print(connection.execute(line).fetchall(), flush=True)
"""
TOTAL = "SELECT round(sum(median), 6) FROM estimates"


@contextmanager
def session(warehouse, mode):
    """An analyst's DuckDB, in a process of its own."""
    command = [sys.executable, "-c", SESSION, warehouse / "macro.duckdb", mode]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, **pipes) as process:

        def execute(sql):
            print(sql, file=process.stdin, flush=True)
            answer = process.stdout.readline()
            assert answer, "the session ended"
            return answer

        execute("SELECT 1")
        yield execute


def test_two_first_runs_on_different_vintages_with_a_cold_compile_cache(lab, shared_data, tmp_path):
    warehouse, cache = tmp_path / "warehouse", tmp_path / "numba"
    command = [*MACRO, "run", "--source", shared_data / "2025Q4", "--only", lab.model]
    command += ["--warehouse", warehouse, "--vintage"]
    cold = {"env": os.environ | {"NUMBA_CACHE_DIR": str(cache)}}
    with (
        service([*command, "2025Q3"], tmp_path / "first.log", **cold) as first,
        service([*command, "2025Q4"], tmp_path / "second.log", **cold) as second,
    ):
        assert (first.wait(), second.wait()) == (0, 0)
    assert any(cache.rglob("*.nbc"))
    assert run_statuses(warehouse) == ["SUCCESS", "SUCCESS"]
    counted = query(warehouse, "SELECT vintage, count(*) AS n FROM estimates GROUP BY 1 ORDER BY 1")
    assert list(counted["vintage"]) == ["2025Q3", "2025Q4"]
    newest = "FROM estimates WHERE vintage = '2025Q4' ORDER BY ALL"
    assert query(warehouse, newest).equals(query(lab.folders.old, newest))
    side_by_side = contents(warehouse)
    lab.macro("verify", "--warehouse", warehouse)
    assert_settled(warehouse, side_by_side)


def test_two_runs_on_one_vintage_take_turns_and_both_results_are_kept(lab, copy_of, tmp_path):
    warehouse = copy_of("old")
    other = offline_settings(tmp_path / "other.toml", "[sampling]\nseed = 8")
    commands = [lab.refit(warehouse), ("materialise", warehouse, other, lab.model, "warehouse")]
    started = [lab.forker.start(*command) for command in commands]
    assert [lab.forker.wait(each).code for each in started] == [0, 0]
    everything = """SELECT sum(median) AS total FROM estimates_history GROUP BY stood_from
        UNION ALL SELECT sum(median) FROM estimates"""
    kept = set(query(warehouse, everything)["total"].round(6))
    assert len(kept) == 3
    assert set(query(lab.folders.new, everything)["total"].round(6)) < kept
    assert_settled(warehouse, contents(warehouse))


def test_readers_keep_what_they_opened_while_new_results_are_published(lab, copy_of):
    warehouse = copy_of("fitted")
    name = query(warehouse, "SELECT max(posterior_file) AS file FROM results")["file"][0]
    with h5py.File(lab.folders.old / name) as untouched:
        draws = untouched["posterior/expectations"][()]
    with session(warehouse, "read") as execute, h5py.File(warehouse / name) as posterior:
        before = execute(TOTAL)
        lab.macro(*lab.publish(warehouse))
        assert execute(TOTAL) == before
        assert (posterior["posterior/expectations"][()] == draws).all()
        assert_settled(warehouse, lab.new)


def test_a_writing_session_neither_blocks_nor_changes_results_and_keeps_its_work(lab, copy_of):
    warehouse = copy_of("fitted")
    old, new = (
        lab.macro("sql", TOTAL, "--warehouse", each).output for each in (warehouse, lab.folders.new)
    )
    with session(warehouse, "write") as execute:
        execute("CREATE TABLE notes AS SELECT 'mine' AS note")
        execute("UPDATE estimates SET median = 0")
        assert (warehouse / "macro.duckdb.wal").exists()
        assert lab.macro("sql", TOTAL, "--warehouse", warehouse).output == old
        assert "set_aside" in lab.macro(*lab.publish(warehouse)).output
        execute("INSERT INTO notes VALUES ('later')")
        assert lab.macro("sql", TOTAL, "--warehouse", warehouse).output == new
    assert contents(warehouse) == lab.new
    (kept,) = warehouse.glob("set_aside/*.duckdb")
    with duckdb.connect(kept) as connection:
        assert connection.execute("FROM notes").fetchall() == [("mine",), ("later",)]


def test_a_log_written_beside_the_new_file_is_never_read_as_results(lab, copy_of):
    warehouse = copy_of("fitted")
    new = lab.macro("sql", TOTAL, "--warehouse", lab.folders.new).output
    with session(warehouse, "write") as execute:
        lab.macro(*lab.publish(warehouse))
        execute("UPDATE estimates SET median = 0")
        assert (warehouse / "macro.duckdb.wal").exists()
        assert lab.macro("sql", TOTAL, "--warehouse", warehouse).output == new
        lab.macro(*lab.publish(warehouse))
        assert contents(warehouse) == lab.new


def test_a_refused_rename_keeps_the_new_file_for_a_retry(lab, copy_of, monkeypatch):
    folder, rename = Folder(copy_of("fitted")), Path.replace

    def as_on_windows(source, target):
        if target == folder.database:
            raise PermissionError(13, "The file is being used by another process")
        return rename(source, target)

    monkeypatch.setattr(Path, "replace", as_on_windows)
    for _ in range(2):
        with pytest.raises(StorageError, match=r"Close it in every .* kept in .*duckdb\.new"):
            publish(folder, "2025Q4", registry().schema)
        assert contents(folder.root) == lab.old
    kept = shutil.copyfile(folder.waiting_database, folder.root.parent / "kept").read_bytes()
    lab.macro("run", "--only", "publish", "--warehouse", folder.root)
    assert folder.database.read_bytes() == kept
    assert_settled(folder.root, lab.new)
