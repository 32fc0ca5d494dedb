"""A second process that computes a backfill's later vintages while the first publishes each.

It only stores results, as any run does before it publishes. The backfill then reuses them, and
itself computes and reports whatever the helper could not.
"""

import json
import logging
import os
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from macro_assets.engine.intake import LIVE, take_in
from macro_assets.engine.runner import run_step, save_sources
from macro_assets.engine.step import Step
from macro_assets.orchestration.installed import REGISTRY
from macro_assets.topics.data.series import source_result
from macro_assets.topics.settings import parse_settings
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.locks import holding, progress
from macro_assets.warehouse.store import Store


@dataclass(frozen=True)
class BackfillPlan:
    warehouse: str
    vintages: Sequence[str]
    assets: Sequence[str]
    sources: Sequence[str]
    settings: dict[str, Any]
    force: bool
    insist: bool

    @property
    def steps(self) -> list[Step]:
        """Not those that read another vintage, which must first be published."""
        chosen: list[Step] = []
        later = {family.asset for family in REGISTRY.families}
        for step in REGISTRY.steps.values():
            if step.elsewhere or step.on_request or not later.isdisjoint(step.upstream):
                later.add(step.name)
            elif step.name in self.assets:
                chosen.append(step)
        return chosen

    @property
    def are_worthwhile(self) -> bool:
        """Publishers are asked only once, and by one process."""
        downloads = any(each.partition(":")[0] == LIVE for each in self.sources)
        has_work = bool(self.vintages) and any(step.slow for step in self.steps)
        return has_work and not downloads and (os.cpu_count() or 1) > 1


@contextmanager
def computing_ahead(orders: BackfillPlan) -> Iterator[Callable[[str], None]]:
    """Yields a function that returns once the helper has finished with a vintage."""
    if not orders.are_worthwhile:
        yield lambda vintage: None
        return
    command, pipe = [sys.executable, "-P", "-m", __name__], subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL) as helper:
        assert helper.stdin and helper.stdout
        reports = (json.loads(line) for line in helper.stdout if line.startswith(b'{"vintage"'))

        def wait_for(vintage: str) -> None:
            for report in reports if vintage in orders.vintages else ():
                if report["level"] is None:
                    return
                progress.log(report["level"], "%s: %s", report["vintage"], report["message"])

        try:
            with suppress(BrokenPipeError):
                os.write(helper.stdin.fileno(), json.dumps(asdict(orders)).encode() + b"\n")
            yield wait_for
        finally:
            helper.kill()


def _report(vintage: str, level: int | None = None, message: str = "") -> None:
    """With no level, that the vintage is finished."""
    print(json.dumps({"vintage": vintage, "level": level, "message": message}), flush=True)


@contextmanager
def _reporting_progress(vintage: str) -> Iterator[None]:
    class Relay(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            _report(vintage, record.levelno, record.getMessage())

    progress.setLevel(logging.DEBUG)
    progress.addHandler(relay := Relay())
    try:
        yield
    finally:
        progress.removeHandler(relay)


def _compute(orders: BackfillPlan, vintage: str) -> None:
    folder, settings = Folder(Path(orders.warehouse)), parse_settings(orders.settings)
    asked, store = pd.Period(vintage), Store(folder, vintage)
    intake = take_in(folder, orders.sources, settings, asked, orders.force, orders.insist)
    with holding(folder, vintage), _reporting_progress(vintage):
        save_sources(store, source_result(intake), REGISTRY)
        for step in orders.steps:
            if not run_step(step, store, settings, REGISTRY).record.passed:
                return


def _end_with_the_backfill() -> None:
    """However that ends, its end of the pipe closes."""
    os.read(sys.stdin.fileno(), 1)
    os._exit(0)


def _serve() -> None:
    orders = BackfillPlan(**json.loads(sys.stdin.buffer.readline()))
    threading.Thread(target=_end_with_the_backfill, daemon=True).start()
    for vintage in orders.vintages:
        with suppress(Exception):  # the backfill meets the same fault, and reports it
            _compute(orders, vintage)
        _report(vintage)


if __name__ == "__main__":
    _serve()
