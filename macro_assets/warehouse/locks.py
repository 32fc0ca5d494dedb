"""File locks. The operating system frees them when their process ends, however it ends."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from filelock import FileLock, Timeout

from macro_assets.warehouse.layout import Folder

progress = logging.getLogger("macro_assets.progress")


@contextmanager
def holding(folder: Folder, name: str) -> Iterator[None]:
    """Take a vintage's lock before the `publish` lock, never after. A thread may take one twice."""
    path = folder.lock(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    lock = FileLock(path.resolve(), is_singleton=True)
    try:
        lock.acquire(timeout=2)
    except Timeout:
        progress.info("Waiting for another run to finish with %s", name)
        lock.acquire(poll_interval=0.25)
    try:
        yield
    finally:
        lock.release()
