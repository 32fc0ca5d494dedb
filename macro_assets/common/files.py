"""A file is written and then renamed, so that a reader or a crash never meets half of it."""

import hashlib
import os
import shlex
import shutil
import subprocess
import tempfile
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

PARTIAL_SUFFIX = ".partial"


def partial_path(target: Path) -> Path:
    """Return a name beside `target` that no other process or machine will choose."""
    target.parent.mkdir(parents=True, exist_ok=True)
    return target.with_name(f".{target.name}.{uuid.uuid4().hex[:12]}{PARTIAL_SUFFIX}")


def commit(partial: Path, target: Path) -> None:
    """Flush `partial` to disk, then rename it over `target`."""
    with partial.open("rb+") as written:
        os.fsync(written.fileno())
    partial.replace(target)


@contextmanager
def replacing(target: Path) -> Iterator[Path]:
    """Yield a path to write; it becomes `target` only if the block finishes.

    A symbolic link stays, and the file that it leads to is replaced.
    """
    if target.exists() and not (target.is_file() or target.is_dir()):
        with _copying_into(target) as scratch:
            yield scratch
        return
    if target.is_symlink():
        with suppress(FileNotFoundError):
            target.stat()  # raises if the links form a loop
        target = target.resolve()
    partial = partial_path(target).absolute()  # libraries take a leading ~ for the home folder
    try:
        yield partial
        commit(partial, target)
    finally:
        partial.unlink(missing_ok=True)


@contextmanager
def _copying_into(target: Path) -> Iterator[Path]:
    """Yield a path whose contents then go to a pipe or a device, which a rename would destroy."""
    with tempfile.TemporaryDirectory() as folder:
        yield (scratch := Path(folder, target.name))
        target.write_bytes(scratch.read_bytes())


def write_bytes(target: Path, content: bytes) -> None:
    with replacing(target) as partial:
        partial.write_bytes(content)


def write_if_changed(target: Path, content: bytes) -> None:
    if not (target.is_file() and target.read_bytes() == content):
        write_bytes(target, content)


def flush_folder(folder: Path) -> None:
    """Make the renames in `folder` outlast a power cut, where the system offers that."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def remove_partials(folder: Path, name: str = "*", older_than: float | None = None) -> None:
    """Delete unfinished files. Hold the writers' lock on `folder`, or give an age in seconds."""
    for path in folder.glob(f".{name}.*{PARTIAL_SUFFIX}*"):  # with DuckDB's .partial.wal
        with suppress(OSError):
            if older_than is None or time.time() - path.stat().st_mtime > older_than:
                shutil.rmtree(path) if path.is_dir() else path.unlink()


def for_shell(path: Path) -> str:
    """Quote a path, if need be, for a command that the user is to paste."""
    return subprocess.list2cmdline([path]) if os.name == "nt" else shlex.quote(str(path))


def sha256_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
