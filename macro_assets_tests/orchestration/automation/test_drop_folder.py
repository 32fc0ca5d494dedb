import shutil

import pytest

from macro_assets.orchestration.pipeline import select
from macro_assets_tests.support import query


@pytest.fixture
def drop(tmp_path):
    (tmp_path / "drop").mkdir()
    return tmp_path / "drop"


@pytest.fixture
def daemon(clockwork, drop, tmp_path):
    return clockwork(tmp_path / "warehouse", drop_folder=str(drop), releases=False)


def tick(daemon, time):
    return daemon.tick(f"2026-03-06T{time}+11:00", "drop_folder")


@pytest.mark.slow
def test_files_are_read_only_once_they_stop_changing(publishers, daemon, drop, shared_data):
    shutil.copytree(shared_data / "2025Q4", drop, dirs_exist_ok=True)  # with their old times
    table = drop / "rba" / "f1.1-data.csv"
    whole = table.read_bytes()
    table.chmod(0o644)
    table.write_bytes(whole[:-900])
    assert tick(daemon, "09:00:00") == []
    table.write_bytes(whole)
    assert tick(daemon, "09:01:00") == tick(daemon, "09:01:59") == []
    assert "stop changing" in daemon.said

    (drop / "next.xlsx.crdownload").write_bytes(b"PK")
    (drop / "~$5206001.xlsx").write_bytes(b"lock")
    [request] = tick(daemon, "09:02:00")
    table.write_bytes(b"a later copy has begun")
    assert daemon.execute(request, only=select(["data"])).success
    assert query(daemon.folder.root, "FROM vintages")["vintage"].tolist() == ["2025Q4"]

    table.write_bytes(whole)
    daemon.restart()
    assert tick(daemon, "09:10:00") == tick(daemon, "09:11:00") == []
    assert daemon.said.startswith("2025Q4 has been published")
    assert publishers.requests == []


@pytest.mark.slow
def test_models_that_wait_are_given_the_quarter_before(daemon, drop, shared_data):
    for name in ("2025Q4", "2026Q1"):
        shutil.copytree(shared_data / name, drop / name)
    assert tick(daemon, "09:00:00") == []
    [request] = tick(daemon, "09:02:00")
    assert request.partition_key == "2026Q1"
    assert daemon.execute(request, only=select(["data", "nairu_inputs"])).success
    [request] = tick(daemon, "09:04:00")
    selected = {key.to_user_string() for key in request.asset_selection}
    assert request.partition_key == "2025Q4"
    assert "nairu_inputs" in selected and "outlook" not in selected


def test_a_stalled_copy_is_named_and_starts_nothing(daemon, drop, shared_data):
    whole = (shared_data / "2025Q4/abs/5232035.xlsx").read_bytes()
    (drop / "5232035.xlsx").write_bytes(whole[:40_000])
    assert tick(daemon, "09:00:00") == tick(daemon, "09:01:00") == []
    assert "5232035.xlsx" in daemon.said
    assert "truncated" in daemon.said

    (drop / "5232035.xlsx").write_bytes(whole)
    assert tick(daemon, "09:02:00") == tick(daemon, "09:03:00") == []
    assert "Download table 5206001" in daemon.said


@pytest.mark.parametrize(("name", "cause"), [("absent", "is not a folder"), (".", "holds the")])
def test_a_wrong_folder_is_named(clockwork, tmp_path, name, cause):
    daemon = clockwork(tmp_path / "warehouse", drop_folder=str(tmp_path / name))
    assert tick(daemon, "09:00:00") == []
    assert cause in daemon.said
