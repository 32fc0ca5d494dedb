"""Cost at ten times the sample length, and of publishing into 160 vintages."""

import sys
import tempfile
import time
import timeit
import tracemalloc
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.common import MACRO, MODELS, declare, demo_inputs, heading, measure, row
from macro_assets.inference.banded.kernel import log_density
from macro_assets.inference.banded.layout import lay_out
from macro_assets.inference.banded.sampler import new_work
from macro_assets.inference.fitting import fit
from macro_assets.inference.settings import SamplingSettings

VINTAGES = 160


def lengthened(data: pd.DataFrame, times: int) -> pd.DataFrame:
    """The history forwards and backwards in turn, so that no level jumps at a join."""
    longer = pd.concat([data.iloc[:: -1 if turn % 2 else 1] for turn in range(times)])
    if "log_gdp" in data:
        growth = np.resize(data["log_gdp"].diff().bfill(), len(longer))
        longer["log_gdp"] = data["log_gdp"].iloc[0] + np.cumsum(growth)
    return longer.set_axis(pd.period_range(data.index[0], periods=len(longer)))


def sample_length() -> None:
    heading("Sample length", "Model", "Quarters", "Gradient, µs", "Fit, s", "Fit, peak MB")
    inputs, settings = demo_inputs(), SamplingSettings(max_draws=2000)
    for name in MODELS:
        fit(declare(name, inputs[name]), SamplingSettings(tune=50, max_draws=10), 0)  # loads code
        for times in (1, 10):
            model = declare(name, lengthened(inputs[name], times))
            layout, position = lay_out(model), np.zeros(len(model.priors))
            arguments = (layout, new_work(layout), position, position.copy())
            log_density(*arguments)
            gradient = min(timeit.repeat(lambda a=arguments: log_density(*a), number=200)) / 200
            tracemalloc.start()
            seconds = timeit.timeit(lambda m=model: fit(m, settings, 1), number=1)
            peak = tracemalloc.get_traced_memory()[1] / 1e6
            tracemalloc.stop()
            row(name, len(model.periods), f"{gradient * 1e6:.0f}", f"{seconds:.1f}", f"{peak:.0f}")


def publishing() -> None:
    """Copies of one full demo vintage stand in for the others."""
    from macro_assets.topics import registry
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
    for part in sys.argv[1:] or ["sample_length", "publishing"]:
        {"sample_length": sample_length, "publishing": publishing}[part]()
