import shutil

import pytest

from macro_assets_tests.orchestration.automation.clockwork import Clockwork
from macro_assets_tests.publishers.site import Publishers
from macro_assets_tests.support import built_once, macro


@pytest.fixture(scope="session")
def september_built(shared_data, tmp_path_factory):
    def build(folder):
        folder.mkdir()
        with Publishers(shared_data) as server:
            server.rewind()
            config = server.config_file(folder / "settings.toml")
            macro("run", "--only", "data", "--config", config, "--warehouse", folder)
        for leftover in ("watch", "cache"):
            shutil.rmtree(folder / leftover)

    return built_once(tmp_path_factory, "september", build)


@pytest.fixture
def september(september_built, publishers, tmp_path):
    """A warehouse with 2025Q3's data, and publishers that have released nothing since."""
    publishers.rewind()
    return shutil.copytree(september_built, tmp_path / "warehouse")


@pytest.fixture
def clockwork(publishers):
    made = []

    def make(warehouse, **watch):
        made.append(Clockwork(publishers, warehouse, **watch))
        return made[-1]

    yield make
    for each in made:
        each.instance.dispose()
