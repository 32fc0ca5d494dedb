import shutil

import pytest

from macro_assets_tests.edition.desk import Desk
from macro_assets_tests.support import built_once, invoke, macro, query

FOLDERS = ("2025Q4", "2026Q1", "forecasts", "markets")
PARTS = ("pooled", "outlook_criticism", "scenarios", "nairu_core", "markov")
"""Some of these wait for data, and the slow cross-checks add nothing to an edition."""


@pytest.fixture(scope="session")
def sources(shared_data):
    sources = [word for name in FOLDERS for word in ("--source", shared_data / name)]
    return [*sources, *(word for name in PARTS for word in ("--only", name))]


@pytest.fixture(scope="session")
def mid_2026(sources, tmp_path_factory):
    """One run on what an analyst held at the end of June 2026. Read it only."""

    def run(folder):
        done = macro("run", *sources, "--warehouse", folder)
        (folder / "output.txt").write_text(done.stderr + done.stdout)

    return built_once(tmp_path_factory, "mid_2026", run)


@pytest.fixture
def copy(mid_2026, tmp_path):
    return shutil.copytree(mid_2026, tmp_path / "warehouse")


@pytest.fixture
def typed(tmp_path):
    def write(*rows):
        file = tmp_path / f"typed{len(list(tmp_path.glob('typed*')))}.csv"
        file.write_text("\n".join(["series_id,period,value", *rows, ""]))
        return file

    return write


@pytest.fixture
def desk(publishers, copy, tmp_path):
    made = Desk(publishers, copy, tmp_path / "drop")
    yield made
    made.instance.dispose()


def jobs(warehouse, month, rise=0.1):
    sql = "SELECT value FROM series WHERE name = 'monthly_unemployment_rate' ORDER BY period"
    return f"A84423050A,2026-{month:02d},{query(warehouse, sql)['value'].iloc[-1] + rise:.1f}"


def notes(done):
    return [x for x in (done.stdout + done.stderr).splitlines() if x.startswith(("Note", "Warn"))]


@pytest.fixture(scope="session")
def january(demo_warehouse, tmp_path_factory):
    """Edition 2 has one typed jobs figure. Read it only."""

    def build(folder):
        shutil.copytree(demo_warehouse, folder)
        (folder / "jobs.csv").write_text(f"series_id,period,value\n{jobs(folder, 1)}\n")
        done = invoke("update", "--source", folder / "jobs.csv", "--warehouse", folder)
        (folder / "output.txt").write_text(done.stdout)
        (folder / "notes.txt").write_text("\n".join(notes(done)))

    return built_once(tmp_path_factory, "january", build)


@pytest.fixture
def later(january, tmp_path):
    return shutil.copytree(january, tmp_path / "later")
