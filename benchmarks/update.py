"""What an update with one typed jobs figure costs, on the files of June 2026."""

import argparse
import tempfile
from pathlib import Path

from benchmarks.common import DATA, PROJECT, checked_out, heading, row
from benchmarks.job import timed

FOLDERS = ("2025Q4", "2026Q1", "prices", "forecasts", "markets")
FIGURES = ("2026-06,4.5", "2026-07,4.6", "2026-08,4.5")
"""None of these completes a quarter, so none calls for a refit."""


def megabytes(folder: Path) -> float:
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file()) / 1e6


def report(label: str, code: Path, scratch: Path) -> None:
    sources = [word for name in FOLDERS for word in ("--source", DATA / name)]
    run = timed(code, scratch, "warehouse", ("run", *sources))
    row(label, "run", "", *run.cells, f"{megabytes(scratch / 'warehouse'):.1f}")
    for figure in FIGURES:
        (typed := scratch / "typed.csv").write_text(
            f"series_id,period,value\nA84423050A,{figure}\n"
        )
        done = timed(code, scratch, "warehouse", ("update", "--source", typed))
        brief = next(when for when, line in done.lines if "Its brief is" in line)
        row(label, "update", f"{brief:.1f}", *done.cells, f"{megabytes(scratch / 'warehouse'):.1f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--against", metavar="COMMIT", help="time that commit's code as well")
    commit = parser.parse_args().against
    columns = ("Seconds to the brief", "Seconds", "CPU seconds", "Peak MB", "Warehouse, MB")
    heading("Updates", "Code", "Command", *columns)
    with tempfile.TemporaryDirectory() as scratch:
        report("This", PROJECT, Path(scratch, "ours"))
        if commit:
            report(commit, checked_out(commit, Path(scratch, "code")), Path(scratch, "theirs"))


if __name__ == "__main__":
    main()
