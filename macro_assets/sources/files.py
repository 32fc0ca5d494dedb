"""A source file as received, before any reading."""

import hashlib
from dataclasses import dataclass
from functools import cached_property


@dataclass(frozen=True)
class SourceFile:
    name: str
    """What the user would call it: a path within the source folder, or a download's name."""
    content: bytes
    origin: str
    """The URL or full path that it came from."""

    @cached_property
    def sha256(self) -> str:
        return hashlib.sha256(self.content).hexdigest()

    @property
    def is_download(self) -> bool:
        return self.origin.startswith(("http://", "https://"))
