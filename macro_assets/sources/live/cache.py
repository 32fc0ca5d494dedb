"""The last copy of each address is kept only to ask its publisher whether it has changed."""

import contextlib
import hashlib
import json
import time
from dataclasses import dataclass
from pathlib import Path

from macro_assets.common.errors import StorageError
from macro_assets.common.files import PARTIAL_SUFFIX, write_bytes

_SUFFIX = ".download"
_DAY = 86_400
_UNUSED_DAYS = {_SUFFIX: 120, PARTIAL_SUFFIX: 1}


@dataclass(frozen=True)
class CachedCopy:
    content: bytes
    conditions: dict[str, str]
    """These request headers make a download conditional on this copy being out of date."""


def load(cache: Path, url: str) -> CachedCopy | None:
    """Return the cached copy of an address, or None if there is none or it is damaged."""
    path = _path(cache, url)
    try:
        line, _, content = path.read_bytes().partition(b"\n")
        header = json.loads(line)
        if header["sha256"] != hashlib.sha256(content).hexdigest():
            return None
        path.touch()
        return CachedCopy(content, dict(header["conditions"]))
    except (OSError, ValueError, KeyError, TypeError):
        return None


def store(cache: Path, url: str, copy: CachedCopy) -> None:
    # One file holds both, so that no kill can pair old bytes with a new ETag.
    sha256 = hashlib.sha256(copy.content).hexdigest()
    header = json.dumps({"url": url, "sha256": sha256, "conditions": copy.conditions})
    try:
        write_bytes(_path(cache, url), header.encode() + b"\n" + copy.content)
    except OSError as error:
        raise StorageError(
            f"Could not write to the download cache {cache}: {error.strerror}. "
            "Free some space there, or check its permissions."
        ) from error


def prune(cache: Path) -> None:
    """Delete copies that have long gone unused, since each ABS release has new addresses."""
    for suffix, days in _UNUSED_DAYS.items():
        for path in cache.glob(f"*{suffix}"):
            with contextlib.suppress(OSError):
                if time.time() - path.stat().st_mtime > days * _DAY:
                    path.unlink()


def _path(cache: Path, url: str) -> Path:
    return cache / f"{hashlib.sha256(url.encode()).hexdigest()[:32]}{_SUFFIX}"
