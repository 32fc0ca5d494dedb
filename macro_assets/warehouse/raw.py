"""Source files as received, kept by checksum, and the lists of them that runs read."""

import json
import re
from collections.abc import Sequence
from pathlib import Path, PurePath

from macro_assets.common.errors import InputError, StorageError
from macro_assets.common.files import sha256_of, write_bytes
from macro_assets.sources.assemble import Source
from macro_assets.sources.files import SourceFile
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.records import digest, now


def raw_path(folder: Folder, name: str, sha256: str) -> Path:
    """The extension is kept, if it is an ordinary one, so that a double click opens the file."""
    suffix = PurePath(name).suffix.lower()
    return folder.raw / (sha256 + (suffix if re.fullmatch(r"\.[a-z]{3,4}", suffix) else ""))


def _listing_path(folder: Folder, listing: str) -> Path:
    return folder.raw / "listings" / f"{listing}.json"


def keep_sources(folder: Folder, sources: Sequence[Source]) -> str:
    """Store the files; returns the name of their listing."""
    for file in (file for source in sources for file in source.files):
        path = raw_path(folder, file.name, file.sha256)
        if not (path.is_file() and sha256_of(path) == file.sha256):
            write_bytes(path, file.content)
        receipt = folder.raw / "receipts" / f"{file.sha256}.json"
        if not receipt.is_file():
            facts = {"name": file.name, "origin": file.origin, "received_at": now().isoformat()}
            write_bytes(receipt, json.dumps(facts, indent=1).encode())
    entries = [
        {
            "label": source.label,
            "named_alone": source.named_alone,
            "notices": source.notices,
            "files": [
                {"name": file.name, "origin": file.origin, "sha256": file.sha256}
                for file in source.files
            ],
        }
        for source in sources
    ]
    listing = digest(entries)[:16]
    write_bytes(_listing_path(folder, listing), json.dumps(entries, indent=1).encode())
    return listing


def load_sources(folder: Folder, listing: str) -> list[Source]:
    path = _listing_path(folder, listing)
    if not re.fullmatch("[0-9a-f]{16}", listing) or not path.is_file():
        raise InputError(f"{folder.raw} has no listing {listing!r}. Give the sources again.")
    return [
        Source(
            entry["label"],
            tuple(_load_file(folder, **file) for file in entry["files"]),
            entry["named_alone"],
            tuple(entry["notices"]),
        )
        for entry in json.loads(path.read_text())
    ]


def _load_file(folder: Folder, name: str, origin: str, sha256: str) -> SourceFile:
    path = raw_path(folder, name, sha256)
    file = SourceFile(name, path.read_bytes() if path.is_file() else b"", origin)
    if file.sha256 != sha256:
        raise StorageError(
            f"The kept copy of {name} ({path}) is missing or does not match its checksum. Run "
            f"again from the original, which came from {origin}."
        )
    return file
