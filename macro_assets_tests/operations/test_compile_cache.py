"""Numba's cache never serves the wrong code, and is never the reason that a run fails."""

import os
import re
import signal
import subprocess
import sys

import pytest

from macro_assets_tests.support import PROJECT

pytestmark = [pytest.mark.system, pytest.mark.extended]

MODULE = """
from macro_assets.common.compiling import njit

@njit(cache=True)
def answer():
    return {}
"""
ASK = "from toy import answer; print(answer(), len(answer.stats.cache_hits))"
AT_THE_CODE_FILE = """
import os, signal, sys
def hook(event, details):
    if event == "open" and ".nbc.tmp" in str(details[0]):
        {}
sys.addaudithook(hook)
"""


def ask(folder, first="", expect=0, **variables):
    """The function's result, and whether it came from the cache."""
    inherited = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    environment = inherited | {"PYTHONPATH": str(PROJECT)} | variables
    command = [sys.executable, "-B", "-c", first + ASK]
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == expect, done.stderr
    return tuple(map(int, done.stdout.split()))


def test_a_kill_a_full_disk_or_damage_never_brings_back_old_code(tmp_path):
    (tmp_path / "toy.py").write_text(MODULE.format(1))
    assert ask(tmp_path) == (1, 0)
    (tmp_path / "toy.py").write_text(MODULE.format(22))
    ask(tmp_path, AT_THE_CODE_FILE.format("os.kill(os.getpid(), signal.SIGKILL)"), -signal.SIGKILL)
    assert ask(tmp_path, AT_THE_CODE_FILE.format("raise OSError(28, 'No space')")) == (22, 0)
    for index in tmp_path.rglob("*.nbi"):
        index.write_bytes(b"")
    assert ask(tmp_path) == (22, 0)
    assert ask(tmp_path) == (22, 1)


def test_a_package_folder_that_cannot_be_written(tmp_path):
    (tmp_path / "toy.py").write_text(MODULE.format(1))
    (tmp_path / "__pycache__").touch()  # permissions would not stop root
    home = {"HOME": str(tmp_path / "home"), "XDG_CACHE_HOME": str(tmp_path / "home")}
    assert [ask(tmp_path, **home) for _ in range(2)] == [(1, 0), (1, 1)]
    assert ask(tmp_path, HOME=os.devnull, XDG_CACHE_HOME=os.devnull) == (1, 0)


@pytest.mark.parametrize(
    "change",
    [
        "caching.FunctionCache = lambda function: object()",
        "del caching.IndexDataCacheFile._load_index",
    ],
)
def test_a_numba_whose_internals_have_changed_caches_nothing(tmp_path, change):
    (tmp_path / "toy.py").write_text(MODULE.format(1))
    assert ask(tmp_path, f"from numba.core import caching; {change}; ") == (1, 0)
    assert not list(tmp_path.rglob("*.nb?"))


def test_every_compiled_function_goes_through_the_checked_cache():
    sources = (PROJECT / "macro_assets").rglob("*.py")
    direct = [path.name for path in sources if re.search(r"(from|import) numba", path.read_text())]
    assert direct == ["compiling.py"]
