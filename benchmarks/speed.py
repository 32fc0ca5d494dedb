"""Smallest bulk ESS a second, from the start of a fresh process, on the real data."""

import argparse
import json
import statistics
import tempfile
from pathlib import Path
from typing import NamedTuple

from benchmarks.common import MODELS, PROJECT, checked_out, heading, measure, real_inputs, row
from macro_assets.inference.gate import MAX_R_HAT

SEEDS = (1, 2, 3)


class Timing(NamedTuple):
    seconds: float
    cpu_seconds: float
    ess: float
    r_hat: float


def one_fit(folder: Path, name: str, method: str, seed: int, code: Path = PROJECT) -> Timing:
    cache = folder / f"cache-{code.name}"
    environment = {
        "NUMBA_CACHE_DIR": str(cache),
        "PYTENSOR_FLAGS": f"base_compiledir={cache}",
        "PYTHONPATH": str(code),
    }
    arguments = folder / f"{name}.parquet", name, method, seed
    done = measure("-P", "-m", "benchmarks.one_fit", *arguments, environment=environment)
    found = json.loads(done.output.splitlines()[-1])
    # Older code reports neither of these.
    cpu, r_hat = found.get("cpu", done.cpu_seconds), found.get("r_hat", float("nan"))
    return Timing(found["ready"] - done.started, cpu, found["ess"], r_hat)


def _report(folder: Path, name: str, method: str, code: Path = PROJECT, label: str = "") -> None:
    if method == "banded":
        one_fit(folder, name, method, 0, code)  # compiles
    seeds = SEEDS if method in ("banded", "nutpie") else SEEDS[:1]
    fits = [one_fit(folder, name, method, seed, code) for seed in seeds]
    seconds, cpu, ess, _ = (statistics.median(each) for each in zip(*fits, strict=True))
    rates = [each.ess / each.seconds for each in fits]
    spread = f"{statistics.median(rates):.1f} ({min(rates):.1f} to {max(rates):.1f})"
    unmixed = sum(each.r_hat >= MAX_R_HAT for each in fits)
    figures = f"{seconds:.1f}", f"{cpu:.1f}", f"{ess:.0f}", spread
    row(name, label or method, len(seeds), *figures, unmixed)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("methods", nargs="*", default=["banded", "baseline", "nutpie"])
    parser.add_argument("--warehouse", type=Path, help="one that holds the real 2025Q4 already")
    parser.add_argument("--against", metavar="COMMIT", help="time that commit's sampler as well")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for name, data in real_inputs(options.warehouse or folder, MODELS).items():
            data.to_parquet(folder / f"{name}.parquet")
        figures = ("Seconds", "CPU seconds", "Smallest ESS", "ESS a second", "Failed R-hat")
        heading("Sampling", "Model", "Sampler", "Seeds", *figures)
        for method in options.methods:
            for name in MODELS if method == "banded" else ["nairu"]:
                _report(folder, name, method)
        if commit := options.against:
            old = checked_out(commit, folder / "old")
            _report(folder, "nairu", "banded", old, f"banded at {commit}")


if __name__ == "__main__":
    main()
