"""Cost at ten times the sample length and the origins, and of publishing into 160 vintages."""

import shutil
import sys
import tempfile
import time
import timeit
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.common import (
    DATA,
    MACRO,
    MODELS,
    declare,
    demo_inputs,
    heading,
    measure,
    real_files,
    row,
)
from macro_assets.common.compiling import njit
from macro_assets.inference.banded import kernel
from macro_assets.inference.banded.layout import lay_out
from macro_assets.inference.banded.sampler import new_work
from macro_assets.inference.equations import Model
from macro_assets.inference.fitting import fit
from macro_assets.inference.linear import Array
from macro_assets.inference.settings import SamplingSettings

VINTAGES = 160


def lengthened(data: pd.DataFrame, times: int) -> pd.DataFrame:
    """The history forwards and backwards in turn, so that no level jumps at a join."""
    longer = pd.concat([data.iloc[:: -1 if turn % 2 else 1] for turn in range(times)])
    if "log_gdp" in data:
        growth = np.resize(data["log_gdp"].diff().bfill(), len(longer))
        longer["log_gdp"] = data["log_gdp"].iloc[0] + np.cumsum(growth)
    return longer.set_axis(pd.period_range(data.index[0], periods=len(longer)))


def cpu_seconds(work: Callable[[], object], number: int = 1, repeat: int = 1) -> float:
    return min(timeit.repeat(work, timer=time.process_time, number=number, repeat=repeat)) / number


@njit()
def _factorise_often(precision: Array, times: int) -> None:
    """Each time needs a fresh copy, which is timed too."""
    for _ in range(times):
        kernel._factorise(precision.copy(), np.ones(len(precision)))


def _kernel_seconds(model: Model) -> tuple[float, float]:
    """Of one factorisation, and of one gradient."""
    layout, position = lay_out(model), np.zeros(len(model.priors))
    work = new_work(layout)
    gradient = partial(kernel.log_density, layout, work, position, position.copy())
    gradient()
    kernel._assemble(layout, work)
    factorise = partial(_factorise_often, work.factor.copy(), 100)
    return cpu_seconds(factorise, repeat=7) / 100, cpu_seconds(gradient, number=100, repeat=7)


def sample_length() -> None:
    columns = ("Factorisation, µs", "Gradient, µs", "Fit, CPU seconds", "Fit, peak MB")
    heading("Sample length", "Model", "Quarters", *columns)
    inputs, settings = (
        demo_inputs(),
        SamplingSettings(tune=300, max_draws=500, max_target_accept=0.85),
    )
    for name in MODELS:
        fit(declare(name, inputs[name]), SamplingSettings(tune=50, max_draws=10), 0)  # loads code
        for times in (1, 10):
            model = declare(name, lengthened(inputs[name], times))
            microseconds = [f"{each * 1e6:.0f}" for each in _kernel_seconds(model)]
            tracemalloc.start()
            seconds = cpu_seconds(partial(fit, model, settings, 1))
            peak = tracemalloc.get_traced_memory()[1] / 1e6
            tracemalloc.stop()
            row(name, len(model.periods), *microseconds, f"{seconds:.1f}", f"{peak:.0f}")


def record() -> None:
    """Each from a warehouse that already holds the outlook, with no origin kept."""
    heading("The record", "Origins", "Seconds", "CPU seconds", "Peak MB")
    sources = ("--source", real_files(), "--source", DATA / "forecasts")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        # The first builds the outlook. The second is the cost of any run.
        for number, origins in enumerate((1, 1, 4, 40)):
            # The same middle, so that the samples are as long on average.
            first = pd.Period("2010Q1") - origins // 2
            span = f'first_origin = "{first}"\nlast_origin = "{first + origins - 1}"'
            (config := folder / "settings.toml").write_text(f"[record]\n{span}")
            warehouse = folder / str(number)
            if number:
                shutil.copytree(folder / "0", warehouse, ignore=shutil.ignore_patterns("record*"))
            done = measure(*MACRO, "record", *sources, "--config", config, "--warehouse", warehouse)
            if number:
                row(origins, *done.cells)


def publishing() -> None:
    """Copies of one full demo vintage stand in for the others."""
    from macro_assets.registry import registry
    from macro_assets.warehouse.database import refresh_database
    from macro_assets.warehouse.layout import Folder
    from macro_assets.warehouse.manifest import manifest_path
    from macro_assets.warehouse.publish import publish

    heading("Publishing", "Case", "Seconds", "macro.duckdb, MB")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Folder(Path(scratch))
        measure(*MACRO, "run", "--source", "demo", "--warehouse", folder.root)
        manifest = publish(folder, "2025Q4", registry().schema)

        def add(vintage: str) -> None:
            copy = manifest.model_copy(update={"vintage": vintage})
            manifest_path(folder, vintage).write_text(copy.model_dump_json())

        def timed(label: str) -> None:
            started = time.perf_counter()
            publish(folder, "2025Q4", registry().schema)
            size = folder.database.stat().st_size / 1e6
            row(label, f"{time.perf_counter() - started:.1f}", f"{size:.0f}")

        *earlier, last = pd.period_range(end="2025Q3", periods=VINTAGES - 1, freq="Q").astype(str)
        for vintage in earlier:
            add(vintage)
        timed(f"Loading {VINTAGES - 1} vintages from their files, as after an upgrade")
        add(last)
        timed(f"Adding vintage number {VINTAGES}")
        manifest_path(folder, last).write_text(manifest_path(folder, last).read_text() + " ")
        timed("Replacing one")
        assert not refresh_database(folder, registry().schema)


if __name__ == "__main__":
    parts = {"sample_length": sample_length, "record": record, "publishing": publishing}
    for name in sys.argv[1:] or parts:
        parts[name]()
