"""A new user's first minutes: what is committed, with the newest libraries, in an empty folder.

The other tests have the versions in constraints.txt.
"""

import json
import os
import shutil
import subprocess
import sys

import pytest

from macro_assets_tests.operations.services import (
    final_status,
    launch,
    offline_settings,
    runs,
    user_interface,
)
from macro_assets_tests.support import PROJECT, query

pytestmark = pytest.mark.install

READ_EVERYTHING = """
import duckdb, json, sys
connection = duckdb.connect(sys.argv[1], read_only=True)
listed = "SELECT table_schema || '.' || table_name FROM information_schema.tables"
names = [name for name, in connection.execute(listed).fetchall()]
counts = {name: len(connection.execute(f"SELECT * FROM {name}").fetchall()) for name in names}
print(json.dumps([duckdb.__version__, counts]))
"""


def clean_environment():
    return {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}


def run(*command, cwd):
    options = {"capture_output": True, "text": True, "cwd": cwd, "env": clean_environment()}
    done = subprocess.run(list(map(str, command)), **options)
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
    return done.stdout


def use_as_a_newcomer(environment, folder):
    macro, warehouse = environment / "bin" / "macro", folder / "data_warehouse" / "demo"
    folder.mkdir()
    printed = run(macro, "run", "--source", "demo", cwd=folder)
    assert "SIMULATED" in printed
    assert "NAIRU" in printed
    assert "all are whole" in run(macro, "verify", "--warehouse", warehouse, cwd=folder)
    assert "WorkerLauncher" in run(macro, "worker", "--template", cwd=folder)
    config, log = offline_settings(folder / "offline.toml"), folder / "ui.log"
    options = {"cwd": folder, "env": clean_environment()}
    with user_interface([macro], config, log, "--warehouse", warehouse, **options) as ask:
        (made,) = runs(ask)
        assert made["status"] == "SUCCESS"
        from_ui = launch(ask, ["warehouse"], made["tags"]["dagster/partition"])
        assert final_status(ask, from_ui) == "SUCCESS"
    return warehouse


@pytest.fixture(scope="module")
def installed_demo(tmp_path_factory):
    root = tmp_path_factory.mktemp("install")
    environment = root / "environment"
    pip = (environment / "bin" / "python", "-m", "pip")
    try:
        run(sys.executable, "-m", "venv", environment, cwd=root)
        run(*pip, "install", "--no-compile", f"git+{PROJECT.as_uri()}", cwd=root)
        run(*pip, "check", cwd=root)
        return use_as_a_newcomer(environment, root / "newcomer")
    finally:
        shutil.rmtree(environment, ignore_errors=True)


def test_the_demo_and_the_ui_work_with_the_newest_libraries(installed_demo):
    models = set(query(installed_demo, "SELECT DISTINCT model FROM estimates")["model"])
    assert {"outlook", "expectations_target", "nairu", "nairu_core", "markov_1", "dsge"} <= models
    assert query(installed_demo, "FROM checks WHERE blocking AND NOT passed").empty


def test_a_duckdb_1_client_reads_every_table_and_view(installed_demo, tmp_path):
    client = tmp_path / "client"
    oldest = ["duckdb==1.1.3; python_version < '3.14'", "duckdb<2; python_version >= '3.14'"]
    run(sys.executable, "-m", "venv", client, cwd=tmp_path)
    run(client / "bin" / "pip", "install", "--only-binary", ":all:", *oldest, cwd=tmp_path)
    arguments = ("-c", READ_EVERYTHING, installed_demo / "macro.duckdb")
    version, counts = json.loads(run(client / "bin" / "python", *arguments, cwd=tmp_path))
    assert version.startswith("1.")
    assert counts["main.headline"] > 100 and counts["today.outlook"] > 100
    assert counts == json.loads(run(sys.executable, *arguments, cwd=tmp_path))[1]
