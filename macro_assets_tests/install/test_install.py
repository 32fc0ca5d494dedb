"""A new user's first minutes, in new environments and empty folders.

The first of MACRO_TEST_PYTHONS installs a wheel and the last installs from git (what is committed).
Each starts with the newest dependencies, and is then moved to those in constraints.txt.
"""

import json
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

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

PYTHONS = os.environ.get("MACRO_TEST_PYTHONS", "").split() or [sys.executable]
ROUTES = [*((python, "wheel") for python in PYTHONS[:-1] or PYTHONS), (PYTHONS[-1], "git")]
READ_EVERYTHING = """
import duckdb, json, sys
connection = duckdb.connect(sys.argv[1], read_only=True)
names = [name for name, in connection.execute("SHOW TABLES").fetchall()]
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


def install_and_use(python, route, root):
    """Returns a warehouse for each set of dependencies."""
    environment = root / "environment"
    pip = (environment / "bin" / "python", "-m", "pip")
    if route == "wheel":
        run(sys.executable, "-m", "build", "--wheel", "--outdir", root, PROJECT, cwd=root)
        (package,) = root.glob("*.whl")
    else:
        package = f"git+{PROJECT.as_uri()}"
    try:
        run(python, "-m", "venv", environment, cwd=root)
        run(*pip, "install", "--no-compile", package, cwd=root)
        newest = run(*pip, "freeze", cwd=root)
        warehouses = [use_as_a_newcomer(environment, root / "newest")]
        run(*pip, "install", "--no-compile", "-c", PROJECT / "constraints.txt", package, cwd=root)
        run(*pip, "check", cwd=root)
        if run(*pip, "freeze", cwd=root) != newest:
            warehouses.append(use_as_a_newcomer(environment, root / "constrained"))
        return warehouses
    finally:
        shutil.rmtree(environment, ignore_errors=True)


@pytest.fixture(scope="module")
def installs(tmp_path_factory):
    """Two at a time, as pip and Numba's compiler each use one core."""
    with ThreadPoolExecutor(2) as pool:
        yield {
            each: pool.submit(install_and_use, *each, tmp_path_factory.mktemp(each[1]))
            for each in ROUTES
        }


@pytest.mark.parametrize(("python", "route"), ROUTES)
def test_the_demo_and_the_ui_work_with_and_without_constraints(installs, python, route):
    for warehouse in installs[python, route].result():
        models = set(query(warehouse, "SELECT DISTINCT model FROM estimates")["model"])
        assert {
            "outlook",
            "expectations_target",
            "nairu",
            "nairu_core",
            "markov_1",
            "dsge",
        } <= models
        assert query(warehouse, "FROM checks WHERE blocking AND NOT passed").empty


def test_a_duckdb_1_client_reads_every_table_and_view(installs, tmp_path):
    python, client = PYTHONS[0], tmp_path / "client"
    oldest = ["duckdb==1.1.3; python_version < '3.14'", "duckdb<2; python_version >= '3.14'"]
    run(python, "-m", "venv", client, cwd=tmp_path)
    run(client / "bin" / "pip", "install", "--only-binary", ":all:", *oldest, cwd=tmp_path)
    for warehouse in (each for install in installs.values() for each in install.result()):
        arguments = ("-c", READ_EVERYTHING, warehouse / "macro.duckdb")
        version, counts = json.loads(run(client / "bin" / "python", *arguments, cwd=tmp_path))
        assert version.startswith("1.")
        assert counts["headline"] > 100
        assert counts == json.loads(run(sys.executable, *arguments, cwd=tmp_path))[1]
