"""Fixtures that every test may use."""

import gc
import ipaddress
import os
import shutil
import socket
from functools import partial
from pathlib import Path

import pytest
from hypothesis import settings

from macro_assets_tests.support import PROJECT, built_once, skip_outside_ci
from macro_assets_tests.whole_runs import whole_run

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")
gc.set_threshold(100_000)  # as the command line does

NEEDS_BOTH_WAREHOUSES = "models/analysis/test_analysis.py"
LONG_MARKERS = ("slow", "system")
LONGEST_FILES = (
    "inference/test_numpyro.py",
    "orchestration/test_steps.py",
    "live/test_fallbacks.py",
    "cli/test_history.py",
    "edition/test_the_brief.py",
    "edition/test_replay.py",
    "edition/test_unattended.py",
    "edition/test_any_sequence.py",
    "edition/test_remedies.py",
    "edition/test_editions.py",
    "operations/test_crashes.py",
    "cli/test_record.py",
    "outlook/test_samplers.py",
    "automation/test_daemon.py",
    "orchestration/test_ui.py",
    "update/test_sensors.py",
)


@pytest.hookimpl(tryfirst=True)  # before `-m` chooses by marker
def pytest_collection_modifyitems(items):
    for item in items:
        if "outlooks" in item.fixturenames:  # four fits
            item.add_marker(pytest.mark.slow)
    waiting = {x.path for x in items if {"real_warehouse", "demo_warehouse"} & set(x.fixturenames)}

    def turn(item):
        """Each file goes whole to one worker, so a long one started last leaves the other idle.

        While one worker compiles the samplers and builds both warehouses, the other reads sources.
        """
        path = item.path.as_posix()
        is_long = path.endswith(LONGEST_FILES) and any(map(item.get_closest_marker, LONG_MARKERS))
        is_first = is_long or path.endswith(NEEDS_BOTH_WAREHOUSES)
        return (0,) if is_first else (1, item.path in waiting, "/sources/" not in path)

    items.sort(key=turn)


@pytest.fixture(scope="session")
def shared_data():
    folder = Path(os.environ.get("MACRO_TEST_DATA", PROJECT.parent / "shared" / "data")).resolve()
    if not (folder / "2025Q4").is_dir():
        skip_outside_ci(f"no real data at {folder}: set MACRO_TEST_DATA")
    return folder


@pytest.fixture
def publishers(shared_data):
    """A loopback server standing in for every publisher."""
    from macro_assets_tests.publishers.site import Publishers

    with Publishers(shared_data) as server:
        yield server


@pytest.fixture(scope="session")
def real_warehouse(shared_data, tmp_path_factory, pytestconfig):
    """The whole job on the real files. Read it only."""
    build = partial(whole_run, pytestconfig, shared_data / "2025Q4")
    return built_once(tmp_path_factory, "real", build)


@pytest.fixture(scope="session")
def demo_warehouse(tmp_path_factory, pytestconfig):
    """The whole job on the demo economy. Read it only."""
    return built_once(tmp_path_factory, "demo", partial(whole_run, pytestconfig, "demo"))


@pytest.fixture
def warehouse(demo_warehouse, tmp_path):
    """A copy of the demo warehouse that a test may change."""
    return shutil.copytree(demo_warehouse, tmp_path / "warehouse")


@pytest.fixture(scope="session")
def chromium():
    """A headless Playwright browser that can resolve no name but loopback's."""
    from playwright.sync_api import sync_playwright

    names = ("chromium", "chromium-browser", "google-chrome")
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        skip_outside_ci("Chromium is not on PATH")
    offline = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=[offline, "--disable-quic"])
        yield browser
        browser.close()


def _is_loopback(host):
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host in ("localhost", None)


@pytest.fixture(scope="session", autouse=True)
def loopback_only(request):
    """Refuse every other address, before its name is even looked up."""
    look_up, connect = socket.getaddrinfo, socket.socket.connect

    def refuse_unless_loopback(host):
        if not _is_loopback(host):
            raise RuntimeError(f"tests reach loopback only, not {host}")

    def guarded_look_up(host, *args, **kwargs):
        refuse_unless_loopback(host)
        return look_up(host, *args, **kwargs)

    def guarded_connect(self, address):
        if self.family in (socket.AF_INET, socket.AF_INET6):
            refuse_unless_loopback(address[0])
        return connect(self, address)

    with pytest.MonkeyPatch.context() as patch, socket.socket() as closed:
        # Child processes, such as a daemon with its sensors on, get a proxy that refuses them.
        if not any(item.get_closest_marker("install") for item in request.session.items):
            closed.bind(("127.0.0.1", 0))
            patch.setenv("https_proxy", f"http://127.0.0.1:{closed.getsockname()[1]}")
            patch.setenv("no_proxy", "127.0.0.1,localhost")
        patch.setattr(socket, "getaddrinfo", guarded_look_up)
        patch.setattr(socket.socket, "connect", guarded_connect)
        for name in [name for name in os.environ if name.startswith(("MACRO_", "DAGSTER_"))]:
            if name != "MACRO_TEST_DATA":
                patch.delenv(name)
        yield
