"""What make does before the package exists. Nothing here installs anything."""

import shutil
import subprocess
import sys
from importlib.metadata import metadata
from types import SimpleNamespace

import pytest
from packaging.specifiers import SpecifierSet

from macro_assets_tests.support import PROJECT
from tools import install
from tools.check_python import refusal


@pytest.mark.parametrize(
    ("version", "system", "machine", "words"),
    [
        ((3, 10), "Linux", "x86_64", "Python 3.10 is too old"),
        ((3, 15), "Linux", "x86_64", "does not support Python 3.15"),
        ((3, 13), "Darwin", "x86_64", "Intel Macs"),
    ],
)
def test_a_python_that_cannot_work_is_named(version, system, machine, words):
    assert words in refusal(version, system, machine)
    assert refusal((3, 13), "Darwin", "arm64") == refusal((3, 14), "Linux", "x86_64") == ""


def test_the_newest_python_allowed_is_the_newest_that_dagster_supports():
    supported = SpecifierSet(metadata("dagster")["Requires-Python"])
    for minor in range(11, 20):
        assert (refusal((3, minor), "Linux", "x86_64") == "") == (f"3.{minor}" in supported)


@pytest.mark.skipif(not shutil.which("make"), reason="needs make")
def test_make_demo_stops_before_it_creates_anything(tmp_path):
    python = tmp_path / "python3.15"
    python.write_text(
        f"#!{sys.executable}\nimport runpy, sys\nsys.version_info = (3, 15, 0)\n"
        "runpy.run_path(sys.argv[1], run_name='__main__')\n"
    )
    python.chmod(0o755)
    command = ["make", "demo", f"PYTHON={python}", f"VENV={tmp_path / 'venv'}"]
    done = subprocess.run(command, cwd=PROJECT, capture_output=True, text=True)
    assert done.returncode
    assert "does not support Python 3.15. Install Python 3.13" in done.stderr
    assert not (tmp_path / "venv").exists()


@pytest.fixture
def commands(monkeypatch):
    """What the installer would run, given pip's settings and the step that fails."""

    def commands(settings, failing=None):
        ran = []

        def run(command, env=None, **_):
            if "config" in command:
                return SimpleNamespace(stdout=settings)
            step = "get uv" if command[-1] == "uv" else command[2]
            ran.append(SimpleNamespace(step=step, command=command, env=env))
            return SimpleNamespace(returncode=int(step == failing))

        monkeypatch.setattr(install.subprocess, "run", run)
        monkeypatch.setenv("UV_INDEX_URL", "http://127.0.0.1:1/not-pips")
        assert install.main(["test"]) == 0
        assert ran[-1].command[-4:] == ["--constraint", "constraints.txt", "--editable", ".[test]"]
        return ran

    return commands


def test_uv_gets_pips_index_and_constraints(commands):
    _, uv = commands(
        ":env:.index-url='http://127.0.0.1:1/wins'\n"
        "global.index-url='http://127.0.0.1:1/loses'\n"
        "global.extra-index-url='\\nhttp://127.0.0.1:1/a\\nhttp://127.0.0.1:1/b'\n"
        "install.constraint='site.txt'\n"
        "global.timeout='60'\n"
    )
    assert {name: value for name, value in uv.env.items() if "UV_" in name and "INDEX" in name} == {
        "UV_DEFAULT_INDEX": "http://127.0.0.1:1/wins",
        "UV_INDEX": "http://127.0.0.1:1/a http://127.0.0.1:1/b",
    }
    assert "--constraint site.txt" in " ".join(uv.command)


@pytest.mark.parametrize(
    ("settings", "failing", "steps"),
    [
        ("", "get uv", ["get uv", "pip"]),
        ("", "uv", ["get uv", "uv", "pip"]),
        ("global.no-index='true'", None, ["pip"]),
    ],
)
def test_pip_installs_when_uv_cannot(commands, settings, failing, steps):
    assert [each.step for each in commands(settings, failing)] == steps
