"""A source file is kept as it was received, before any reading."""

import hashlib
from dataclasses import dataclass
from functools import cached_property


@dataclass(frozen=True)
class SourceFile:
    name: str
    """The name is what the user would call it: a path within a folder, or a download's name."""
    content: bytes
    origin: str
    """The origin is the URL or full path that the file came from."""

    @cached_property
    def sha256(self) -> str:
        return hashlib.sha256(self.content).hexdigest()

    @property
    def is_download(self) -> bool:
        return self.origin.startswith(("http://", "https://"))
