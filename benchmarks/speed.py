"""Smallest bulk ESS per CPU second, from the start of a fresh process, on the real data."""

import argparse
import json
import statistics
import tempfile
from pathlib import Path

from benchmarks.common import MACRO, MODELS, heading, measure, real_files, row
from macro_assets.warehouse.snapshot import snapshot

SEEDS = (1, 2, 3)
Timing = tuple[float, float, float]


def one_fit(folder: Path, name: str, method: str, seed: int, cache_number: int = 0) -> Timing:
    """Seconds, CPU seconds and ESS. The first fit with each cache is cold."""
    cache = folder / f"cache-{name}-{method}-{cache_number}"
    caches = {"NUMBA_CACHE_DIR": str(cache), "PYTENSOR_FLAGS": f"base_compiledir={cache}"}
    inputs = folder / f"{name}.parquet"
    done = measure("-m", "benchmarks.one_fit", inputs, name, method, seed, environment=caches)
    found = json.loads(done.output.splitlines()[-1])
    return found["ready"] - done.started, found["cpu"], found["ess"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("methods", nargs="*", default=["banded", "baseline"])
    parser.add_argument("--warehouse", type=Path, help="one that holds the real 2025Q4 already")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        if not options.warehouse:
            source = ("--source", real_files())
            measure(
                *MACRO,
                "run",
                *source,
                "--only",
                "nairu",
                "--only",
                "outlook",
                "--warehouse",
                folder,
            )
        with snapshot(options.warehouse or folder) as published:
            for name in MODELS:
                published.model_inputs(name).to_parquet(folder / f"{name}.parquet")
        figures = ("Seconds", "CPU seconds", "Smallest ESS", "ESS a CPU second")
        heading("Sampling", "Model", "Sampler", "Cache", *figures)
        for method in options.methods:
            if method == "long_baseline":
                _report("nairu", method, "cold", [one_fit(folder, "nairu", method, SEEDS[0])])
                continue
            # JAX compiles in every process and little is cached, so its seeds are shared out.
            cold, warm = (SEEDS, SEEDS) if method == "banded" else (SEEDS[:1], SEEDS[1:])
            for name in MODELS:
                if (name, method) == ("outlook", "baseline"):  # it has no usual form
                    continue
                fits = [one_fit(folder, name, method, x, n) for n, x in enumerate(cold)]
                _report(name, method, "cold", fits)
                _report(name, method, "warm", [one_fit(folder, name, method, x) for x in warm])


def _report(name: str, method: str, cache: str, fits: list[Timing]) -> None:
    seconds, cpu, ess = (statistics.median(each) for each in zip(*fits, strict=True))
    rates = [ess / cpu for _, cpu, ess in fits]
    spread = f"{statistics.median(rates):.0f} ({min(rates):.0f} to {max(rates):.0f})"
    row(name, method, cache, f"{seconds:.1f}", f"{cpu:.1f}", f"{ess:.0f}", spread)


if __name__ == "__main__":
    main()
