"""Redis and PostgreSQL on loopback, each with a new password and thrown away afterwards."""

import os
import secrets
import shutil
import signal
import socket
import subprocess
import tempfile
from importlib.util import find_spec
from pathlib import Path

import pytest

from macro_assets_tests.operations.services import service, wait_for
from macro_assets_tests.support import free_port, skip_outside_ci


def program(name):
    """Debian keeps PostgreSQL's server programs off the PATH."""
    folders = [os.environ["PATH"], *map(str, Path("/usr/lib/postgresql").glob("*/bin"))]
    if not (path := shutil.which(name, path=os.pathsep.join(folders))):
        skip_outside_ci(f"{name} is not installed")
    if not find_spec("dagster_celery"):
        skip_outside_ci("the cluster extra is not installed")
    return path


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@pytest.fixture(scope="module")
def redis_url(tmp_path_factory):
    folder, port, password = tmp_path_factory.mktemp("redis"), free_port(), secrets.token_hex()
    command = [program("redis-server"), "--bind", "127.0.0.1", "--port", port, "--save", ""]
    with service([*command, "--requirepass", password], folder / "log", cwd=folder):
        wait_for(lambda: is_listening(port), "Redis")
        yield f"redis://:{password}@127.0.0.1:{port}/0"


@pytest.fixture(scope="module")
def postgres_url():
    port, password = free_port(), secrets.token_hex()
    # PostgreSQL refuses to run as root, and another user cannot enter pytest's folders.
    with tempfile.TemporaryDirectory() as name:
        folder, options = Path(name), {"cwd": name}
        (folder / "password").write_text(password)
        if os.geteuid() == 0:
            options |= {"user": "postgres", "group": "postgres"}
            for path in (folder, folder / "password"):
                shutil.chown(path, "postgres")
        create = [program("initdb"), "-D", "data", "-U", "macro", "-E", "UTF8", "--no-locale"]
        create += ["--auth=scram-sha-256", "--pwfile=password", "--no-sync"]
        subprocess.run(create, check=True, stdout=subprocess.DEVNULL, **options)
        address = ["-h", "127.0.0.1", "-p", str(port)]
        serve = [program("postgres"), "-D", "data", *address, "-k", "", "-F"]
        with service(serve, folder / "log", signal.SIGQUIT, **options):
            ready = [program("pg_isready"), "-q", *address]
            wait_for(lambda: subprocess.run(ready).returncode == 0, "PostgreSQL")
            yield f"postgresql+psycopg2://macro:{password}@127.0.0.1:{port}/postgres"
