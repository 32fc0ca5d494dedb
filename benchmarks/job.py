"""Wall time, CPU time and peak memory of whole commands on the real files."""

import argparse
import tempfile
from pathlib import Path

from benchmarks.common import DATA, MACRO, heading, measure, real_files, row


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--backfill", action="store_true", help="time 16 vintages as well")
    with_backfill = parser.parse_args().backfill
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)

        def timed(label: str, warehouse: str, *arguments: object) -> None:
            where = ("--warehouse", folder / warehouse) if warehouse else ()
            cache = {"NUMBA_CACHE_DIR": str(folder / "cache")}
            done = measure(*MACRO, *arguments, *where, environment=cache)
            row(
                label,
                f"{done.seconds:.1f}",
                f"{done.cpu_seconds:.1f}",
                f"{done.peak_megabytes:.0f}",
            )

        run, core = ("run", "--source", real_files()), ("--only", "scenarios")
        heading("Commands", "Command", "Seconds", "CPU seconds", "Peak MB")
        timed("`macro run`, compiling", "cold", *run)
        timed("`macro run`", "all", *run)
        timed("the same again, unchanged", "all", *run)
        timed("`macro run --only scenarios`", "core", *run, *core)
        timed("the same again, unchanged", "core", *run, *core)
        timed("`macro scenario --move +100bp`", "all", "scenario", "--move", "+100bp")
        timed("`macro sql`", "all", "sql", "FROM headline LIMIT 5")
        timed("`macro --help`", "", "--help")
        if with_backfill:
            sources = (*run[1:], "--source", DATA / "revisions" / "{vintage}.csv")
            parts = (*core, "--only", "expectations")
            timed(
                "`macro backfill`, core models",
                "past",
                "backfill",
                "2022Q1..2025Q4",
                *sources,
                *parts,
            )
        (posterior,) = (folder / "all" / "posteriors").glob("*/nairu.*.nc")
        print(f"\nThe NAIRU posterior file is {posterior.stat().st_size / 1e6:.1f} MB.")


if __name__ == "__main__":
    main()
