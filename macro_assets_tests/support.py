"""Running the product as a user does."""

import io
import os
import re
import shlex
import shutil
import socket
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

import duckdb
import pytest
from filelock import FileLock

from macro_assets.cli.main import main

PROJECT = Path(__file__).parent.parent
MACRO = [sys.executable, "-m", "macro_assets.cli"]


def skip_outside_ci(reason):
    """In CI everything is present, so a skip there would hide a test."""
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason)


def macro(*arguments, expect=0, **options):
    """Run the command line in a new process, and require its exit code."""
    done = subprocess.run([*MACRO, *map(str, arguments)], capture_output=True, text=True, **options)
    assert done.returncode == expect, done.stdout + done.stderr
    assert "Traceback" not in done.stderr
    return done


def invoke(*arguments, expect=0, cwd=None):
    """Like `macro` but in this process, which saves the seconds that a new one takes to import."""
    words, out, errors = ["macro", *map(str, arguments)], io.StringIO(), io.StringIO()
    with pytest.MonkeyPatch.context() as patch, redirect_stdout(out), redirect_stderr(errors):
        patch.setattr(sys, "argv", words)
        patch.setenv("OMP_NUM_THREADS", "1")  # main() would set it for later tests
        patch.chdir(cwd or Path.cwd())
        with pytest.raises(SystemExit) as exited:
            main()
    done = subprocess.CompletedProcess(words, exited.value.code, out.getvalue(), errors.getvalue())
    assert expect in (done.returncode, None), done.stdout + done.stderr
    return done


def query(warehouse, sql, *parameters):
    with duckdb.connect(warehouse / "macro.duckdb", read_only=True) as connection:
        return connection.execute(sql, parameters).df()


def built_once(tmp_path_factory, name, build):
    """A folder that `build` fills once for the whole test run, however many workers there are."""
    root = tmp_path_factory.getbasetemp()
    root = root.parent if os.environ.get("PYTEST_XDIST_WORKER") else root
    with FileLock(root / f"{name}.lock"):
        if not (root / f"{name}.done").exists():
            shutil.rmtree(root / name, ignore_errors=True)
            build(root / name)
            (root / f"{name}.done").touch()
    return root / name


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class EditedPackage:
    """A copy of the source code that a test may change, and run in a new process."""

    def __init__(self, folder):
        self.root = shutil.copytree(PROJECT / "macro_assets", folder / "macro_assets")
        self.options = {"cwd": folder, "env": os.environ | {"PYTHONPATH": str(folder)}}

    def replace(self, file, old, new):
        text = (self.root / file).read_text("utf-8")
        assert text.count(old) == 1
        (self.root / file).write_text(text.replace(old, new), "utf-8")

    def macro(self, *arguments, expect=0):
        return macro(*arguments, expect=expect, **self.options)

    def python(self, script):
        command = [sys.executable, "-c", script]
        return subprocess.check_output(command, text=True, **self.options)


def remedies(done):
    """The commands that an output advises, each as its arguments."""
    advised = re.findall(r"`macro ([^`]+)`", " ".join((done.stdout + done.stderr).split()))
    return [shlex.split(each) for each in dict.fromkeys(advised)]
