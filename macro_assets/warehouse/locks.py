"""File locks. The operating system frees them when their process ends, however it ends."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from macro_assets.warehouse.layout import Folder

progress = logging.getLogger("macro_assets.progress")


@contextmanager
def holding(
    folder: Folder, name: str, while_waiting: Callable[[], None] = lambda: None
) -> Iterator[None]:
    """Hold a lock. Take vintages' first and in order, then any other. A thread may take one twice.

    `while_waiting` is called every two seconds, and may raise to give up.
    """
    path = folder.lock(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    lock = FileLock(path.resolve(), is_singleton=True)
    if not _acquired(lock):
        progress.info("Waiting for another run to finish with %s", name)
        while not _acquired(lock):
            while_waiting()
    try:
        yield
    finally:
        lock.release()


def _acquired(lock: FileLock) -> bool:
    with suppress(Timeout):
        lock.acquire(timeout=2)
        return True
    return False


def is_held(path: Path) -> bool:
    """Say whether any process, this one included, holds the lock."""
    lock = FileLock(path.resolve(), is_singleton=True)
    if lock.is_locked:
        return True
    try:
        with lock.acquire(timeout=0):
            return False
    except Timeout:
        return True


@contextmanager
def released(folder: Folder, name: str) -> Iterator[None]:
    """Let others have a lock that this thread may hold, during long work that reads no file."""
    lock = FileLock(folder.lock(name).resolve(), is_singleton=True)
    depth = lock.lock_counter
    lock.release(force=True)
    try:
        yield
    finally:
        for _ in range(depth):
            lock.acquire()
