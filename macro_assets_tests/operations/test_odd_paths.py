"""A folder's name, a symbolic link or a terminal's code page changes nothing that we produce."""

import io
import os
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import pandas as pd
import pytest

from macro_assets.cli import output
from macro_assets.common.errors import InputError
from macro_assets.common.files import for_shell, write_bytes
from macro_assets.engine.settings_file import MOST_BYTES
from macro_assets.orchestration.instance import open_instance
from macro_assets.registry import load_settings, registry
from macro_assets.warehouse.connection import reading
from macro_assets.warehouse.database import refresh_database
from macro_assets.warehouse.export import write_files
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.locks import progress
from macro_assets.warehouse.workbook import write_workbook
from macro_assets_tests.operations import services
from macro_assets_tests.support import MACRO, macro

ODD = "R&D [v2] (new) {x} 'a' \"b\" Zoë 統計 %41?#:@!$*+,;=\\"


@pytest.fixture(autouse=True)
def own_cache(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))


@pytest.mark.parametrize("name", ["a[1]", "a%20b", "a?b", ODD])
def test_dagster_reads_our_settings_and_keeps_its_history_in_the_warehouse(tmp_path, name):
    folder = Folder(tmp_path / name)
    with open_instance(folder) as instance:
        assert not instance.telemetry_enabled
        instance.add_dynamic_partitions("vintage", ["2025Q4"])
    assert list(tmp_path.iterdir()) == [folder.root]
    with open_instance(Folder(folder.root.rename(tmp_path / "plain"))) as instance:
        assert instance.get_dynamic_partitions("vintage") == ["2025Q4"]


def test_with_nowhere_for_a_link_dagster_is_not_started_on_its_defaults(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache [old]"))
    with pytest.raises(InputError, match=r"because of the \[ in it.*Set DAGSTER_HOME"):
        open_instance(Folder(tmp_path / "a[1]"))


@pytest.mark.parametrize("name", ["a?b", "a\\b", "~a", "it's", ODD])
def test_the_database_and_exports_are_written_and_read_where_asked(tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    folder = Folder(Path(name))
    folder.claim(simulated=True)
    assert refresh_database(folder, registry().schema)
    with reading(folder) as connection:
        tables = {"catalog": connection.sql("SELECT name FROM catalog").df()}
    write_files(tables, folder.root, ".csv")
    write_files(tables, folder.root, ".parquet")
    assert [path.name for path in tmp_path.iterdir()] == [name]
    assert "gdp_volume" in (folder.root / "catalog.csv").read_text()
    assert (folder.root / "catalog.parquet").read_bytes().startswith(b"PAR1")


def test_a_path_in_a_remedy_can_be_pasted_into_a_shell():
    printed = subprocess.check_output(f"printf %s {for_shell(Path(ODD))}", shell=True, text=True)
    assert printed == ODD


@pytest.mark.parametrize("suffix", [".pdf", ".csv", ".parquet", ".xlsx"])
@pytest.mark.parametrize("exists", [True, False])
def test_output_goes_through_a_symbolic_link(tmp_path, suffix, exists):
    link, shared = tmp_path / f"latest{suffix}", tmp_path / "shared" / "file"
    link.symlink_to("shared/file")
    if exists:
        write_bytes(shared, b"old")
    tables = {"a": pd.DataFrame({"value": [1.5]})}
    if suffix == ".pdf":
        write_bytes(link, b"%PDF")
    elif suffix == ".xlsx":
        write_workbook(tables, ["About", "this"], link)
    else:
        write_files(tables, link, suffix)
    assert link.is_symlink()
    assert shared.read_bytes().startswith((b"%PDF", b"PK", b"PAR1", b"value"))
    assert list(shared.parent.iterdir()) == [shared]


def test_a_link_to_a_pipe_is_written_to_and_a_loop_is_an_error(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    (link := tmp_path / "out.csv").symlink_to(pipe)
    received = []
    reader = threading.Thread(target=lambda: received.append(pipe.read_bytes()), daemon=True)
    reader.start()
    write_bytes(link, b"rows")
    reader.join(60)
    assert (received, pipe.is_fifo()) == ([b"rows"], True)
    (loop := tmp_path / "loop.csv").symlink_to(loop)
    with pytest.raises(OSError, match="symbolic links"):
        write_bytes(loop, b"rows")


def test_a_table_keeps_its_columns_under_cp1252(monkeypatch):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(raw := io.BytesIO(), "cp1252"))
    output.print_table(["Move", "By"], [("−0.25 → ≥4", "x"), ("Zoë 統\x07", "y")])
    sys.stdout.flush()
    first, second = raw.getvalue().decode("cp1252").splitlines()[-2:]
    assert "-0.25 -> >=4" in first
    assert "Zoë \\u7d71?" in second
    assert first.index("x") == second.index("y")


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_data_and_errors_get_through_any_code_page(tmp_path, encoding):
    path = tmp_path / "views−1.csv"
    path.write_text(
        "source,forecast_date,variable,period,value\n統 Bank,2026-02-03,inflation,2026Q4,3\n",
        "utf-8",
    )
    options = {"env": os.environ | {"PYTHONIOENCODING": encoding}}
    assert "\\u7d71 Bank,2026-02-03" in macro("inspect", path, **options).stdout
    assert "views-1.csvx does not" in macro("inspect", f"{path}x", expect=2, **options).stderr


def test_progress_is_never_read_as_markup(capsys):
    with output.showing_progress():
        progress.debug("Reading /data/[/old]/a.csv")
        progress.info("Read /data/[/old]/[bold]a.csv")
    assert "Read /data/[/old]/[bold]a.csv" in capsys.readouterr().err


def test_a_settings_file_is_refused_at_a_stated_limit(tmp_path):
    (path := tmp_path / "macro.toml").write_bytes(b"#" * MOST_BYTES)
    assert load_settings(path) == load_settings(None)
    os.truncate(path, 2**40)  # sparse, and far more than any machine could read in
    with pytest.raises(InputError, match="over the limit of 1 MB"):
        load_settings(path)
    path.write_text("".join(f"key{number} = 1\n" for number in range(5000)))
    with pytest.raises(InputError, match="There are 4,980 more faults"):
        load_settings(path)
    path.write_text("a = " + "[" * 5000)
    with pytest.raises(InputError, match="not valid TOML"):
        load_settings(path)


@pytest.mark.system
def test_a_run_an_update_a_brief_and_the_ui_work_in_an_odd_folder(demo_warehouse, tmp_path):
    """The fits are copied in and reused, since sampling touches no path."""
    folder = tmp_path / "only" / ODD
    ignored = shutil.ignore_patterns("dagster", "macro.duckdb", "reports", "cache")
    warehouse = shutil.copytree(demo_warehouse, folder / "data_warehouse" / "demo", ignore=ignored)
    config = services.offline_settings(folder / "offline.toml")
    options = {"cwd": folder, "env": os.environ | {"MACRO_WAREHOUSE": str(warehouse)}}
    macro("run", "--source", "demo", "--only", "outlook", "--config", config, **options)
    with reading(Folder(warehouse)) as connection:
        last = "SELECT arg_max(value, period) FROM series WHERE name = 'monthly_unemployment_rate'"
        [(rate,)] = connection.execute(last).fetchall()
    news = folder / f"{ODD}.csv"
    news.write_text(f"series_id,period,value\nA84423050A,2026-01,{rate:.2f}\n")
    assert "2026-01" in macro("update", "--source", news, **options).stdout
    macro("brief", "--output", f"{ODD}.pdf", **options)
    assert (folder / f"{ODD}.pdf").read_bytes().startswith(b"%PDF")

    telemetry = "{ instance { info } }"
    with services.user_interface(MACRO, config, tmp_path / "log", **options) as ask:
        assert "telemetry:\n  enabled: false" in ask(telemetry)["instance"]["info"]
        assert {run["status"] for run in services.runs(ask)} == {"SUCCESS"}
        launched = services.launch(ask, ["warehouse"], "2025Q4")
        assert services.final_status(ask, launched) == "SUCCESS"
    assert list(folder.parent.iterdir()) == [folder]


@pytest.mark.system
def test_with_no_sensors_the_ui_only_looks(tmp_path):
    config, log = services.offline_settings(tmp_path / "offline.toml"), tmp_path / "log"
    arguments = ("--no-sensors", "--warehouse", tmp_path / ODD)
    beats = "{ instance { daemonHealth { allDaemonStatuses { lastHeartbeatTime } } } }"
    with services.user_interface(MACRO, config, log, *arguments) as ask:
        with pytest.raises(AssertionError, match="UnauthorizedError"):
            services.launch(ask, ["warehouse"], "2025Q4")
        daemons = ask(beats)["instance"]["daemonHealth"]["allDaemonStatuses"]
        assert {each["lastHeartbeatTime"] for each in daemons} == {None}
    assert not (tmp_path / ODD / "watch").exists()
