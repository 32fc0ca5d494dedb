"""Work that can be done again is kept under `cache/`. An entry that is in any doubt is a miss."""

import hashlib
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path

from macro_assets.common.files import write_bytes
from macro_assets.common.package import package_checksum
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.records import digest

_LIBRARIES = ("numpy", "scipy", "pandas", "pyarrow", "python-calamine")
_SEAL_BYTES = 32


@cache
def _installed() -> str:
    return digest([package_checksum(), *map(metadata.version, _LIBRARIES)])


def _seal(key: object, content: bytes) -> bytes:
    """Hash the content with its key and the code, so that another release's entry never passes."""
    return hashlib.sha256(digest([key, _installed()]).encode() + content).digest()


def _path(folder: Folder, kind: str, key: object) -> Path:
    return folder.cache / kind / digest(key)[:32]


def read_cached(folder: Folder, kind: str, key: object) -> bytes | None:
    with suppress(OSError):
        stored = _path(folder, kind, key).read_bytes()
        if stored[:_SEAL_BYTES] == _seal(key, content := stored[_SEAL_BYTES:]):
            return content
    return None


def write_cached(folder: Folder, kind: str, key: object, content: bytes, most: int) -> None:
    """Keep an entry, and delete all but the `most` newest of its kind. A failure is no error."""
    path = _path(folder, kind, key)
    with suppress(OSError):
        write_bytes(path, _seal(key, content) + content)
        entries = sorted(path.parent.glob("[0-9a-f]*"), key=lambda each: each.stat().st_mtime)
        for old in entries[:-most]:
            old.unlink()
