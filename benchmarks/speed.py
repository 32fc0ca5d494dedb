"""Smallest bulk ESS per wall second, from the start of a fresh process, on the real data."""

import argparse
import json
import statistics
import tempfile
from pathlib import Path

from benchmarks.common import MACRO, MODELS, heading, measure, real_files, row
from macro_assets.warehouse.reader import snapshot

SEEDS = (1, 2, 3)


def one_fit(
    folder: Path, name: str, method: str, seed: int, cache_number: int = 0
) -> tuple[float, float]:
    """Seconds and ESS. The first fit with each cache is cold."""
    cache = folder / f"cache-{name}-{method}-{cache_number}"
    caches = {"NUMBA_CACHE_DIR": str(cache), "PYTENSOR_FLAGS": f"base_compiledir={cache}"}
    inputs = folder / f"{name}.parquet"
    done = measure("-m", "benchmarks.one_fit", inputs, name, method, seed, environment=caches)
    found = json.loads(done.output.splitlines()[-1])
    return found["ready"] - done.started, found["ess"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("methods", nargs="*", default=["baseline", "numpyro", "banded"])
    methods = parser.parse_args().methods
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        measure(*MACRO, "run", "--source", real_files(), "--only", "nairu", "--warehouse", folder)
        with snapshot(folder) as published:
            for name in MODELS:
                published.model_inputs(name).to_parquet(folder / f"{name}.parquet")
        heading("Sampling", "Model", "Sampler", "Cache", "Seconds", "Smallest ESS", "ESS a second")
        for method in methods:
            if method == "long_baseline":
                _report("nairu", method, "cold", [one_fit(folder, "nairu", method, SEEDS[0])])
                continue
            for name in MODELS:
                # JAX compiles in every process, so one cold fit shows the little that is cached.
                cold_seeds = SEEDS if method == "banded" else SEEDS[:1]
                cold = [one_fit(folder, name, method, x, n) for n, x in enumerate(cold_seeds)]
                _report(name, method, "cold", cold)
                _report(name, method, "warm", [one_fit(folder, name, method, x) for x in SEEDS])


def _report(name: str, method: str, cache: str, fits: list[tuple[float, float]]) -> None:
    seconds, ess = (statistics.median(each) for each in zip(*fits, strict=True))
    rates = [ess / seconds for seconds, ess in fits]
    spread = f"{statistics.median(rates):.0f} ({min(rates):.0f} to {max(rates):.0f})"
    row(name, method, cache, f"{seconds:.1f}", f"{ess:.0f}", spread)


if __name__ == "__main__":
    main()
