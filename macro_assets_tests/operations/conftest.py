"""One warm process, and one small warehouse before and after a refit with another seed."""

import shutil
import subprocess
from types import SimpleNamespace

import pytest

from macro_assets_tests.operations.contents import contents
from macro_assets_tests.operations.forker import Forker
from macro_assets_tests.operations.services import offline_settings

MODEL = "expectations_short"


def with_small_disk(path):
    """A command prefix that gives its process a real disk of 256 MB at `path`, if Linux allows."""
    path.mkdir()
    mount = 'mount -t tmpfs -o size=256m tmpfs "$0" && exec "$@"'
    prefix = ["unshare", "--map-root-user", "--mount", "sh", "-c", mount, str(path)]
    works = shutil.which("unshare") and subprocess.run([*prefix, "true"]).returncode == 0
    return prefix if works else []


@pytest.fixture(scope="session")
def lab(shared_data, tmp_path_factory):
    root = tmp_path_factory.mktemp("lab")
    old, small_disk = root / "old", root / "small"
    config = offline_settings(root / "reseeded.toml", "[sampling]\nseed = 7")
    first_run = ["run", "--source", shared_data / "2025Q4", "--only", MODEL, "--warehouse", old]
    prefix = with_small_disk(small_disk)
    forker = Forker(root, first_run, prefix)
    try:
        forker.run("status", "--warehouse", old)  # answers once the first run is over
        fitted = shutil.copytree(old, root / "fitted")
        forker.run("materialise", fitted, config, MODEL)
        new = shutil.copytree(fitted, root / "new")
        forker.run("materialise", new, config, "warehouse")
        assert contents(old)["estimates"] != contents(new)["estimates"]
        yield SimpleNamespace(
            forker=forker,
            macro=forker.run,
            model=MODEL,
            config=config,
            refit=lambda warehouse: ("materialise", warehouse, config, MODEL, "warehouse"),
            publish=lambda warehouse: ("materialise", warehouse, config, "warehouse"),
            folders=SimpleNamespace(old=old, fitted=fitted, new=new),
            old=contents(old),
            new=contents(new),
            small_disk=small_disk if prefix else None,
        )
    finally:
        forker.close()


@pytest.fixture
def copy_of(lab, tmp_path):
    """`old`, `fitted` (the refit is stored but not published) or `new`."""
    yield lambda name: shutil.copytree(getattr(lab.folders, name), tmp_path / name)
    for name in vars(lab.folders):
        shutil.rmtree(tmp_path / name, ignore_errors=True)
