"""Write-then-rename, so that a reader or a crash never meets half a file."""

import hashlib
import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

PARTIAL_SUFFIX = ".partial"


def partial_path(target: Path) -> Path:
    """A name beside `target` that no other process or machine will choose."""
    target.parent.mkdir(parents=True, exist_ok=True)
    return target.with_name(f".{target.name}.{uuid.uuid4().hex[:12]}{PARTIAL_SUFFIX}")


def commit(partial: Path, target: Path) -> None:
    """Flush `partial` to disk, then rename it over `target`."""
    with partial.open("rb+") as written:
        os.fsync(written.fileno())
    partial.replace(target)


@contextmanager
def replacing(target: Path) -> Iterator[Path]:
    """Yield a path to write; it becomes `target` only if the block finishes."""
    partial = partial_path(target)
    try:
        yield partial
        commit(partial, target)
    finally:
        partial.unlink(missing_ok=True)


def write_bytes(target: Path, content: bytes) -> None:
    with replacing(target) as partial:
        partial.write_bytes(content)


def sha256_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
