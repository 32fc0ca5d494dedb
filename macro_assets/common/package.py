"""A checksum tells whether anything in this package has been edited."""

import hashlib
from functools import cache
from pathlib import Path


@cache
def package_checksum() -> str:
    """Return a checksum of the package's code and templates, byte for byte."""
    checksum = hashlib.sha256()
    for file in sorted(Path(__file__).parents[1].rglob("*")):
        if file.suffix in (".py", ".html", ".css", ".js", ".typ"):
            checksum.update(file.read_bytes())
    return checksum.hexdigest()
