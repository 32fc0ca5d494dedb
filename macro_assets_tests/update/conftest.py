import shutil

import pytest

from macro_assets.topics.fitted import from_snapshot
from macro_assets.warehouse.snapshot import snapshot
from macro_assets_tests.pipeline import build
from macro_assets_tests.support import built_once


@pytest.fixture(scope="session")
def outlooks(shared_data, tmp_path_factory):
    """2025Q3 and 2025Q4 with their pooled forecasts, from the same real files. Read it only."""

    def both(folder):
        sources = [
            shared_data / x for x in ("2025Q4", "housing", "markets/asx_cash_rate_futures.csv")
        ]
        build(folder, sources[:2], ["pooled"], "2025Q3")
        build(folder, sources, ["pooled", "outlook_history"])

    return built_once(tmp_path_factory, "outlooks", both)


@pytest.fixture
def own(outlooks, tmp_path):
    return shutil.copytree(outlooks, tmp_path / "warehouse")


@pytest.fixture(scope="session")
def fits(outlooks):
    """The outlook and the VAR, by vintage."""
    found = {}
    for vintage in ("2025Q3", "2025Q4"):
        with snapshot(outlooks, vintage) as published:
            found[vintage] = {name: from_snapshot(published, name) for name in ("outlook", "var")}
    return found
