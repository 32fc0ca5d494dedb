"""`macro verify` finds each kind of damage, and the remedy that it gives works."""

import re
import shlex
import shutil

import pytest

from macro_assets.common.errors import StorageError
from macro_assets.warehouse.snapshot import snapshot
from macro_assets_tests.operations.contents import assert_settled, contents
from macro_assets_tests.support import query

pytestmark = pytest.mark.system


def spoil(warehouse, pattern):
    """Change one byte of the first file that matches."""
    path = min(warehouse.glob(pattern))
    content = bytearray(path.read_bytes())
    content[len(content) // 2] ^= 0xFF
    path.write_bytes(content)
    return path


def remedy(output, word):
    return shlex.split(re.search(rf"`macro ({word} [^`]*)`", output)[1])


def test_it_rebuilds_a_database_that_is_damaged_or_gone(lab, copy_of):
    warehouse = copy_of("new")
    (warehouse / "macro.duckdb").write_bytes(b"not a database")
    for _ in range(2):
        refused = lab.macro("status", "--warehouse", warehouse, expect=1).output
        assert "all are whole" in lab.macro(*remedy(refused, "verify")).output
        assert contents(warehouse) == lab.new
        (warehouse / "macro.duckdb").unlink()


def test_it_names_every_damaged_file_and_a_rerun_mends_them(lab, copy_of, shared_data):
    warehouse = copy_of("old")
    kinds = ("raw/*.xlsx", "raw/*.csv", "tables/*/gdp_volume.series.*", "posteriors/*/*.nc")
    spoiled = [spoil(warehouse, each) for each in (*kinds, "tables/*/r_star.json")]
    spoiled[1].unlink()
    output = lab.macro("verify", "--warehouse", warehouse, expect=1).output
    assert all(str(path) in output for path in spoiled)
    assert contents(warehouse) == lab.old
    refused = lab.macro(*remedy(output, "run"), "--only", lab.model, expect=1).output
    assert "run again from the original" in refused
    source = ("--source", shared_data / "2025Q4")
    lab.macro("run", *source, "--only", lab.model, "--warehouse", warehouse)
    lab.macro("verify", "--warehouse", warehouse)
    assert_settled(warehouse, lab.old)


def test_damaged_draws_are_never_read(copy_of, lab):
    warehouse = copy_of("old")
    spoil(warehouse, "posteriors/*/*.nc")
    with snapshot(warehouse) as published, pytest.raises(StorageError, match="--source kept"):
        published.draws(lab.model)


def test_a_vintage_reruns_from_its_raw_files_alone(lab, tmp_path):
    shutil.copytree(lab.folders.old / "raw", tmp_path / "raw")
    kept = ("--source", "kept", "--vintage", "2025Q4")
    lab.macro("run", *kept, "--only", lab.model, "--warehouse", tmp_path)
    assert_settled(tmp_path, lab.old)


def test_quoted_numbers_outlive_the_loss_of_tables_and_posteriors(lab, copy_of):
    """The rerun has other settings, so it cannot make the lost estimates again."""
    warehouse = copy_of("new")
    values = "SELECT period, median FROM {} ORDER BY ALL"
    both = "(FROM estimates UNION ALL BY NAME FROM estimates_history)"
    quoted = query(warehouse, values.format(both))
    for name in ("tables", "posteriors"):
        shutil.rmtree(warehouse / name)
    (warehouse / "macro.duckdb").unlink()
    lab.macro("run", "--source", "kept", "--only", lab.model, "--warehouse", warehouse)
    assert contents(warehouse)["estimates"] == lab.old["estimates"]
    assert query(warehouse, values.format("estimates_history")).equals(quoted)
    lab.macro("verify", "--warehouse", warehouse)


def test_what_cannot_be_rebuilt_is_withdrawn_only_on_request(lab, copy_of):
    warehouse = copy_of("old")
    spoil(warehouse, f"tables/*/{lab.model}.parameters.*")
    output = lab.macro("verify", "--warehouse", warehouse, expect=1).output
    assert contents(warehouse) == lab.old
    assert f"Withdrew from 2025Q4: {lab.model}." in lab.macro(*remedy(output, "verify")).output
    left = contents(warehouse)
    assert (left["estimates"][0], left["estimates_history"][0]) == (0, lab.old["estimates"][0])
    assert left["series"] == lab.old["series"]


def test_damaged_bookkeeping(lab, copy_of):
    warehouse = copy_of("old")
    (warehouse / "warehouse.json").unlink()
    refused = lab.macro("run", "--source", "demo", "--warehouse", warehouse, expect=1).output
    assert "warehouse.json again" in lab.macro(*remedy(refused, "verify")).output
    refused = lab.macro("run", "--source", "demo", "--warehouse", warehouse, expect=2).output
    assert "holds real results" in refused

    (warehouse / "dagster/history/runs.db").write_bytes(b"not a database" * 100)
    assert "delete history/ and schedules/" in lab.macro(*lab.publish(warehouse), expect=1).output
    for name in ("history", "schedules"):
        shutil.rmtree(warehouse / "dagster" / name)

    listing, manifest = (spoil(warehouse, each) for each in ("raw/listings/*", "published/2025*"))
    output = lab.macro("verify", "--warehouse", warehouse, expect=1).output
    assert f"{listing} is missing or does not match" in output
    assert f"{manifest} is damaged" in output
    manifest.unlink()
    lab.macro(*lab.publish(warehouse))
    assert contents(warehouse) == lab.old


def test_a_folder_that_is_no_warehouse_is_left_alone(lab, tmp_path):
    assert "holds no warehouse" in lab.macro("verify", "--warehouse", tmp_path, expect=2).output
    assert list(tmp_path.iterdir()) == []
