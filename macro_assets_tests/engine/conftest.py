import pytest

from macro_assets_tests.engine.toys import Toys


@pytest.fixture
def toys(tmp_path):
    return Toys(tmp_path / "toys")
