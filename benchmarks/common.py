"""What the benchmarks share."""

import os
import platform
import shutil
import subprocess
import sys
import time
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

import pandas as pd

from macro_assets.inference.equations import Model
from macro_assets.models.expectations import model as expectations
from macro_assets.models.nairu.model import build_full
from macro_assets.models.outlook import model as outlook
from macro_assets.models.outlook.settings import FIRST_QUARTER, OutlookSettings
from macro_assets.warehouse.snapshot import snapshot

PROJECT = Path(__file__).parents[1]
DATA = Path(os.environ.get("MACRO_TEST_DATA", PROJECT.parent / "shared" / "data"))
MACRO = ("-m", "macro_assets.cli")
MODELS = ("nairu", "expectations_target", "outlook")


@dataclass(frozen=True)
class Measured:
    started: float
    seconds: float
    cpu_seconds: float
    peak_megabytes: float
    output: str
    lines: list[tuple[float, str]]
    """Each line of the output, with the seconds after which it came."""

    @property
    def cells(self) -> list[str]:
        return [f"{self.seconds:.1f}", f"{self.cpu_seconds:.1f}", f"{self.peak_megabytes:.0f}"]


def measure(*arguments: object, environment: dict[str, str] | None = None) -> Measured:
    """Run Python in a fresh process."""
    command, started = [sys.executable, *map(str, arguments)], time.time()
    process = subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        env={"OMP_NUM_THREADS": "1"} | os.environ | (environment or {}),
    )
    assert process.stdout
    lines = [(time.time() - started, line) for line in process.stdout]
    output = "".join(line for _, line in lines)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{' '.join(command)} failed:\n{output}")
    kilobytes = usage.ru_maxrss / (1024 if sys.platform == "darwin" else 1)
    cpu_seconds = usage.ru_utime + usage.ru_stime
    return Measured(started, time.time() - started, cpu_seconds, kilobytes / 1024, output, lines)


def checked_out(commit: str, folder: Path) -> Path:
    archive = folder.with_suffix(".tar")
    subprocess.run(["git", "archive", "-o", archive, commit], cwd=PROJECT, check=True)
    shutil.unpack_archive(archive, folder, filter="data")
    return folder


def real_files() -> Path:
    if not (DATA / "2025Q4").is_dir():
        raise SystemExit(f"No real data in {DATA}. Set MACRO_TEST_DATA to the folder of 2025Q4/.")
    return DATA / "2025Q4"


def real_inputs(folder: Path, models: Sequence[str]) -> dict[str, pd.DataFrame]:
    """From the real 2025Q4 in the warehouse `folder`, which is built if there is none."""
    if not (folder / "macro.duckdb").exists():
        parts = [word for name in models for word in ("--only", name)]
        measure(*MACRO, "run", "--source", real_files(), *parts, "--warehouse", folder)
    with snapshot(folder) as published:
        return {name: published.model_inputs(name) for name in models}


def declare(name: str, data: pd.DataFrame) -> Model:
    if name == "outlook":
        return outlook.build(data, OutlookSettings())
    return build_full(data) if name == "nairu" else expectations.build("target", data)


def demo_inputs() -> dict[str, pd.DataFrame]:
    from macro_assets.forecasting.inputs import input_frame
    from macro_assets.models.nairu.inputs import full_frame
    from macro_assets.models.nairu.settings import NairuSettings
    from macro_assets.sources.demo.series import simulate
    from macro_assets.transforms.registry import with_transforms

    economy, vintage = simulate(1), pd.Period("2025Q4")
    series = with_transforms(economy.series, vintage)
    return {
        "nairu": full_frame(series, economy.truth["expectations"], NairuSettings(), vintage),
        "expectations_target": expectations.input_frame("target", series, vintage),
        "outlook": input_frame(series, FIRST_QUARTER, vintage),
    }


def heading(title: str, *columns: str) -> None:
    libraries = ", ".join(f"{name} {version(name)}" for name in ("pymc", "jax", "numba"))
    machine = f"{os.cpu_count()} cores, {platform.machine()}"
    print(f"\n{title} (Python {platform.python_version()}, {libraries}, {machine})\n")
    row(*columns)
    row(*["---"] * len(columns))


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
