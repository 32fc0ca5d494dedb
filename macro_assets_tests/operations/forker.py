"""Runs `macro` commands in forks of one warm process, which saves some seconds of imports each.

A fork can be told to signal itself at the nth of some event. It watches through Python's audit
hooks and the progress log, so the product has nothing in it for the tests' sake.
"""

import contextlib
import gc
import json
import logging
import os
import re
import signal
import subprocess
import sys
import threading
import traceback
from dataclasses import dataclass
from pathlib import Path

from macro_assets_tests.support import PROJECT

_WATCHED = {"open", "os.rename", "os.remove", "sqlite3.connect", "http.client.send"}


@dataclass(frozen=True)
class Stop:
    event: str
    """A regular expression for `<audit event> <arguments>` or `progress <message>`."""
    nth: int = 1
    delay: float = 0
    signal: int = signal.SIGKILL
    after: str = ""
    """Counting starts once an event has matched this."""


@dataclass(frozen=True)
class Ended:
    code: int
    output: str


class Forker:
    def __init__(self, folder, warm_up, prefix=()):
        self.folder, self.started = folder, 0
        self.process = subprocess.Popen(
            [*prefix, sys.executable, "-m", __name__, *map(str, warm_up)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            cwd=PROJECT,
            start_new_session=True,
        )

    def _ask(self, **request):
        print(json.dumps(request), file=self.process.stdin, flush=True)
        return int(self.process.stdout.readline())

    def start(self, *arguments, stop=None):
        self.started += 1
        log = self.folder / f"{self.started}.log"
        words = list(map(str, arguments))
        return self._ask(arguments=words, log=str(log), stop=stop and vars(stop)), log

    def wait(self, started):
        pid, log = started
        return Ended(self._ask(wait=pid), log.read_text())

    def run(self, *arguments, stop=None, expect=0):
        ended = self.wait(self.start(*arguments, stop=stop))
        assert expect is None or ended.code == expect, ended.output
        assert "Traceback" not in ended.output, ended.output
        return ended

    def close(self):
        os.killpg(self.process.pid, signal.SIGKILL)
        self.process.communicate()


def _arm(stop):
    pattern, opening = re.compile(stop.event), re.compile(stop.after)
    seen, counting = [], False

    def notice(text):
        nonlocal counting
        counting = counting or opening.search(text)
        if counting and pattern.search(text):
            seen.append(text)
            if len(seen) == stop.nth and stop.delay:
                threading.Timer(stop.delay, os.kill, (os.getpid(), stop.signal)).start()
            elif len(seen) == stop.nth:
                os.kill(os.getpid(), stop.signal)
        return True

    sys.addaudithook(lambda event, details: event in _WATCHED and notice(f"{event} {details}"))
    progress = logging.getLogger("macro_assets.progress")
    progress.addFilter(lambda record: notice(f"progress {record.getMessage()}"))


def _materialise(warehouse: Path, config: Path, assets: list[str]):
    """Just these assets, as in the UI. `macro run` would go through every series first."""
    from macro_assets.cli.output import showing_progress
    from macro_assets.common.errors import MacroError
    from macro_assets.orchestration.execution import execute
    from macro_assets.registry import load_settings
    from macro_assets.warehouse.layout import Folder

    folder = Folder(warehouse)
    with showing_progress():
        if failures := execute(folder, load_settings(config), folder.vintages()[-1], assets):
            raise MacroError("\n".join(failure.message for failure in failures))


def _command(arguments):
    from macro_assets.cli.main import main

    sys.argv = ["macro", *arguments]
    try:
        main()
    except SystemExit as ending:
        return ending.code or 0
    except BaseException:
        traceback.print_exc()
    return 70


def _child(arguments, log, stop):
    with Path(log).open("w") as output:
        os.dup2(output.fileno(), 1)
        os.dup2(output.fileno(), 2)
    signal.alarm(900)  # so that a hang fails its test
    if stop:
        _arm(Stop(**stop))
    code = _command(arguments)
    sys.stdout.flush()
    os._exit(code)


def _serve(warm_up):
    from macro_assets.cli.main import app

    app.command("materialise")(_materialise)
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    with contextlib.redirect_stdout(sys.stderr):
        assert _command(warm_up) == 0
    gc.freeze()
    for line in sys.stdin:
        request = json.loads(line)
        if "wait" in request:
            answer = os.waitstatus_to_exitcode(os.waitpid(request["wait"], 0)[1])
        elif (answer := os.fork()) == 0:
            _child(**request)
        print(answer, flush=True)


if __name__ == "__main__":
    _serve(sys.argv[1:])
