"""Fixtures that every test may use."""

import ipaddress
import os
import socket
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")

PROJECT = Path(__file__).parent.parent


def skip_outside_ci(reason):
    """In CI everything is present, so a skip there would hide a test."""
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason)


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


def _is_loopback(host):
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host in ("localhost", None)


@pytest.fixture(scope="session", autouse=True)
def loopback_only():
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

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(socket, "getaddrinfo", guarded_look_up)
        patch.setattr(socket.socket, "connect", guarded_connect)
        for name in [name for name in os.environ if name.startswith(("MACRO_", "DAGSTER_"))]:
            if name != "MACRO_TEST_DATA":
                patch.delenv(name)
        yield
