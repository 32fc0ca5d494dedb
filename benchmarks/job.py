"""Wall time, CPU time and peak memory of whole commands on the real files."""

import argparse
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.common import (
    DATA,
    MACRO,
    PROJECT,
    Measured,
    checked_out,
    heading,
    measure,
    real_files,
    row,
)

Case = tuple[str, str, tuple[object, ...]]
"""Its label, its warehouse and its arguments."""


def cases(with_backfill: bool) -> Iterator[Case]:
    run, core = ("run", "--source", real_files()), ("--only", "scenarios")
    yield "`macro run`, compiling", "cold", run
    yield "`macro run`", "all", run
    yield "The same again, unchanged", "all", run
    yield "`macro update`", "all", ("update", *run[1:], "--source", DATA / "monthly")
    yield "`macro run --only scenarios`", "core", (*run, *core)
    yield "`macro scenario --move +100bp`", "all", ("scenario", "--move", "+100bp")
    yield "`macro sql`", "all", ("sql", "FROM headline LIMIT 5")
    if with_backfill:
        sources = (*run[1:], "--source", DATA / "revisions" / "{vintage}.csv")
        parts = (*core, "--only", "expectations")
        yield "Backfill of 16 vintages", "past", ("backfill", "2022Q1..2025Q4", *sources, *parts)


def timed(code: Path, scratch: Path, warehouse: str, arguments: tuple[object, ...]) -> Measured:
    """With the package in the folder `code`, whichever one is installed."""
    environment = {"NUMBA_CACHE_DIR": str(scratch / "cache"), "PYTHONPATH": str(code)}
    where = ("--warehouse", scratch / warehouse)
    return measure("-P", *MACRO, *arguments, *where, environment=environment)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--backfill", action="store_true", help="time 16 vintages as well")
    parser.add_argument("--against", metavar="COMMIT", help="time that commit's code as well")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        ours, theirs = Path(scratch) / "ours", Path(scratch) / "theirs"
        old = options.against and checked_out(options.against, Path(scratch) / "code")
        compared = (f"Seconds at {options.against}", "Ratio") if old else ()
        heading("Commands", "Command", "Seconds", "CPU seconds", "Peak MB", *compared)
        for label, *case in cases(options.backfill):
            new = timed(PROJECT, ours, *case)
            cells = new.cells
            if old:
                before = timed(old, theirs, *case).seconds
                cells += [f"{before:.1f}", f"{new.seconds / before:.2f}"]
            row(label, *cells)
            if label == "`macro run`":
                first = next(when for when, line in new.lines if "Its brief is" in line)
                ratio = [f"{before:.1f}", f"{first / before:.2f}"] if old else []
                row("  until its brief is on disk", f"{first:.1f}", "", "", *ratio)


if __name__ == "__main__":
    main()
