"""Stored formats. `formats/<n>/` is a tiny warehouse as format n wrote it, and is never edited.

If a change fails here, it breaks warehouses that people hold: raise FORMAT_VERSION, add a step to
MIGRATIONS, and add a folder in the new format.
"""

import json
import shutil
from collections import defaultdict
from pathlib import Path

import duckdb
import pytest

from macro_assets import open_warehouse
from macro_assets.common.errors import InputError
from macro_assets.orchestration.instance import open_instance
from macro_assets.registry import registry
from macro_assets.warehouse import connection, layout, migrations
from macro_assets.warehouse.layout import FORMAT_VERSION, Folder
from macro_assets.warehouse.manifest import manifest_path, read_manifest
from macro_assets.warehouse.publish import publish
from macro_assets.warehouse.raw import load_sources, noted_listing
from macro_assets.warehouse.snapshot import snapshot
from macro_assets.warehouse.store import Store
from macro_assets.warehouse.verify import verify
from macro_assets_tests.support import invoke

FORMATS = Path(__file__).parent / "formats"
SCHEMA = registry().schema


def stored_in(version, tmp_path):
    return Folder(shutil.copytree(FORMATS / str(version), tmp_path / "warehouse"))


def assert_holds_the_sample(folder):
    with snapshot(folder.root) as published:
        assert list(published.series("gdp_volume")) == [100.0, 101.5]
        assert list(published.rows("estimates")["median"]) == [4.25, 4.5]
        assert list(published.rows("estimates_history")["median"]) == [4.0, 4.25]
        assert published.draws("nairu").paths["nairu"].tolist() == [[[4.25, 4.5]] * 3] * 2
    (source,) = load_sources(folder, noted_listing(folder, "2025Q4"))
    assert source.files[0].content.endswith(b"2025Q4,101.5\n")


def test_every_earlier_format_has_its_migration():
    assert sorted(migrations.MIGRATIONS) == list(range(1, FORMAT_VERSION))


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
@pytest.mark.versions
def test_a_warehouse_in_each_format_still_opens(version, tmp_path):
    folder = stored_in(version, tmp_path)
    found = verify(folder, SCHEMA)
    assert (found.damage, found.rebuilt) == ([], True)
    assert folder.read_marker().format_version == FORMAT_VERSION
    assert_holds_the_sample(folder)


@pytest.mark.versions
def test_todays_format_is_written_as_it_is_pinned(tmp_path):
    folder = stored_in(FORMAT_VERSION, tmp_path)
    store, before = Store(folder, "2025Q4"), read_manifest(folder, "2025Q4")
    pinned = {
        folder.tables("2025Q4") / f"{name}.json": each for name, each in store.records().items()
    }
    assert len(pinned) == 3
    for path, stored in {**pinned, manifest_path(folder, "2025Q4"): before}.items():
        assert stored.model_dump(mode="json", exclude_unset=True) == json.loads(path.read_bytes())
    assert publish(folder, "2025Q4", SCHEMA) == before
    for path in (FORMATS / str(FORMAT_VERSION)).rglob("*"):
        assert (folder.root / path.relative_to(FORMATS / str(FORMAT_VERSION))).exists()


def test_no_published_column_is_dropped_renamed_or_retyped(tmp_path):
    """New tables and columns need no migration; add them to columns.txt when they are released."""
    folder = stored_in(FORMAT_VERSION, tmp_path)
    verify(folder, SCHEMA)
    listed = "SELECT table_name || '.' || column_name || ' ' || data_type FROM duckdb_columns()"
    with duckdb.connect(folder.database, read_only=True) as database:
        present = {line for (line,) in database.execute(listed).fetchall()}
    assert set((FORMATS / "columns.txt").read_text().splitlines()) - present == set()


def test_a_database_with_only_the_released_tables_still_gives_its_report(demo_warehouse, tmp_path):
    released = defaultdict(list)
    for line in (FORMATS / "columns.txt").read_text().splitlines():
        table, column = line.split()[0].split(".")
        released[table].append(f'"{column}"')
    (tmp_path / "posteriors").symlink_to(demo_warehouse / "posteriors")
    shutil.copy(demo_warehouse / "warehouse.json", tmp_path)
    first = ("data", "nairu", "expectations", "growth", "markov", "dsge", "history")
    later = [x for topic in registry().topics if topic.name not in first for x in topic.steps]
    with duckdb.connect(tmp_path / "macro.duckdb") as old:
        old.execute(f"ATTACH '{demo_warehouse}/macro.duckdb' AS new (READ_ONLY)")
        for table, columns in released.items():
            old.execute(f"CREATE TABLE {table} AS SELECT {', '.join(columns)} FROM new.{table}")
            for column in {'"asset"', '"model"'}.intersection(columns):
                names = [step.name for step in later]
                old.execute(f"DELETE FROM {table} WHERE list_contains(?, {column})", [names])
    invoke("report", "--warehouse", tmp_path)
    with pytest.warns(UserWarning, match="SIMULATED"), open_warehouse(tmp_path) as opened:
        assert "nairu" in opened.figure_names()
        assert len(opened.headline())


@pytest.mark.parametrize("command", ["status", "verify", "run --source demo"])
def test_a_newer_format_is_refused_and_untouched(command, tmp_path):
    (tmp_path / "warehouse.json").write_text(json.dumps({"format_version": FORMAT_VERSION + 1}))
    refused = invoke(*command.split(), "--warehouse", tmp_path, expect=2)
    assert "Upgrade macro_assets" in refused.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["warehouse.json"]


@pytest.fixture
def older(tmp_path, monkeypatch):
    """A made-up past, two formats back: manifests had another name, and called `kind` `type`."""
    folder = stored_in(FORMAT_VERSION, tmp_path)
    path = manifest_path(folder, "2025Q4")
    path.with_suffix(".old").write_text(path.read_text().replace('\n "kind":', '\n "type":'))
    path.unlink()

    def rename_files(folder):
        for old in folder.published.glob("*.old"):
            old.replace(old.with_suffix(".json"))

    def rename_key(folder):
        path.write_text(path.read_text().replace('\n "type":', '\n "kind":'))

    for module in (layout, migrations, connection):
        monkeypatch.setattr(module, "FORMAT_VERSION", FORMAT_VERSION + 2)
    monkeypatch.setitem(migrations.MIGRATIONS, FORMAT_VERSION, rename_files)
    monkeypatch.setitem(migrations.MIGRATIONS, FORMAT_VERSION + 1, rename_key)
    return folder


@pytest.mark.parametrize(
    "writer",
    [lambda folder: verify(folder, SCHEMA), lambda folder: open_instance(folder).dispose()],
)
def test_a_reader_leaves_an_older_format_and_a_writer_migrates_it(older, writer):
    with pytest.raises(InputError, match=r"macro verify .* migrates it"), snapshot(older.root):
        pass
    writer(older)
    assert older.read_marker().format_version == FORMAT_VERSION + 2
    assert_holds_the_sample(older)
    assert (older.set_aside / f"published-format-{FORMAT_VERSION}" / "2025Q4.old").is_file()


def test_a_migration_that_stops_goes_on_from_its_last_whole_step(older):
    def full_disk(folder):
        raise OSError(28, "No space left on device")

    with pytest.MonkeyPatch.context() as patch, pytest.raises(OSError, match="No space"):
        patch.setitem(migrations.MIGRATIONS, FORMAT_VERSION + 1, full_disk)
        migrations.upgrade(older, SCHEMA)
    assert older.read_marker().format_version == FORMAT_VERSION + 1
    migrations.upgrade(older, SCHEMA)
    assert_holds_the_sample(older)
