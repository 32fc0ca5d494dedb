"""Source files as received, kept by checksum, and the lists of them that runs read."""

import json
import re
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from pathlib import Path, PurePath
from typing import Any

from macro_assets.common.errors import InputError, MacroError, StorageError
from macro_assets.common.files import sha256_of, write_bytes, write_if_changed
from macro_assets.sources.files import SourceFile
from macro_assets.sources.source_contents import Source
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.locks import holding
from macro_assets.warehouse.records import digest, now


def raw_path(folder: Folder, name: str, sha256: str) -> Path:
    """Return a kept file's path, with any ordinary extension so that a double click opens it."""
    suffix = PurePath(name).suffix.lower()
    return folder.raw / (sha256 + (suffix if re.fullmatch(r"\.[a-z]{3,4}", suffix) else ""))


def _listing_path(folder: Folder, listing: str) -> Path:
    return folder.raw / "listings" / f"{listing}.json"


def _read_json(path: Path) -> Any:
    """Parse a JSON file, or return None if it is missing or damaged."""
    with suppress(FileNotFoundError, ValueError):
        return json.loads(path.read_bytes())
    return None


def _keep_file(folder: Folder, file: SourceFile) -> None:
    write_if_changed(raw_path(folder, file.name, file.sha256), file.content)
    receipt = folder.raw / "receipts" / f"{file.sha256}.json"
    if not _read_json(receipt):
        facts = {"name": file.name, "origin": file.origin, "received_at": now().isoformat()}
        write_bytes(receipt, json.dumps(facts, indent=1).encode())


def _describe(sources: Sequence[Source]) -> list[dict[str, Any]]:
    return [
        {
            "label": source.label,
            "named_alone": source.named_alone,
            "notices": source.notices,
            "files": [
                {"name": file.name, "origin": file.origin, "sha256": file.sha256}
                for file in source.files
            ],
        }
        # Left out otherwise, so that the same files give the same listing as they always have.
        | ({"insisted": True} if source.insisted else {})
        for source in sources
    ]


def listing_of(sources: Sequence[Source]) -> str:
    return digest(_describe(sources))[:16]


def keep_sources(folder: Folder, sources: Sequence[Source]) -> str:
    """Store the files, and return the name of their listing."""
    entries, listing = _describe(sources), listing_of(sources)
    with holding(folder, "raw"):
        for file in (file for source in sources for file in source.files):
            _keep_file(folder, file)
        write_if_changed(_listing_path(folder, listing), json.dumps(entries, indent=1).encode())
    return listing


def note_listing(folder: Folder, vintage: str, listing: str) -> None:
    """Note the listing, so that `raw/` alone says which files a vintage was published from."""
    with holding(folder, "raw"):
        note = json.dumps({"listing": listing}).encode()
        write_if_changed(folder.raw / "vintages" / f"{vintage}.json", note)


def noted_listing(folder: Folder, vintage: str) -> str | None:
    note = _read_json(folder.raw / "vintages" / f"{vintage}.json")
    return note.get("listing") if isinstance(note, dict) else None


def _entries(folder: Folder, listing: str) -> list[dict[str, Any]]:
    path = _listing_path(folder, listing)
    entries = _read_json(path)
    if digest(entries)[:16] != listing:
        raise StorageError(
            f"{path} is missing or does not match its checksum. Restore it from a backup, or run "
            "again from the original sources."
        )
    return list(entries)


def checksums_by_origin(folder: Folder, listing: str | None) -> dict[str, str]:
    """Return the checksums of a listing's files, or none if it is lost."""
    with suppress(StorageError):
        entries = _entries(folder, listing) if listing else []
        return {file["origin"]: file["sha256"] for entry in entries for file in entry["files"]}
    return {}


def is_whole_listing(folder: Folder, listing: str) -> bool:
    with suppress(MacroError):
        load_sources(folder, listing)
        return True
    return False


def forget_lost_listings(folder: Folder, needed: Collection[str]) -> list[Path]:
    """Delete the listings that are damaged or that name a lost file, unless they are needed."""
    with holding(folder, "raw"):
        others = (x for x in folder.raw.glob("listings/*.json") if x.stem not in needed)
        lost = [path for path in others if not is_whole_listing(folder, path.stem)]
        for path in lost:
            path.unlink()
    return lost


def verify_raw(folder: Folder, needed: Iterable[str]) -> tuple[int, list[str]]:
    """Return how many raw files there should be, and what is wrong with any."""
    with holding(folder, "raw"):
        listings = {*needed, *(path.stem for path in folder.raw.glob("listings/*.json"))}
        kept = set(folder.raw.glob("[0-9a-f]" * 64 + "*"))
    listed: dict[Path, dict[str, str]] = {}
    damage = []
    for listing in sorted(listings):
        try:
            files = [file for entry in _entries(folder, listing) for file in entry["files"]]
            listed |= {raw_path(folder, file["name"], file["sha256"]): file for file in files}
        except StorageError as error:
            damage.append(str(error))
    for file in listed.values():
        try:
            _load_file(folder, **file)
        except StorageError as error:
            damage.append(str(error))
    damage += [
        f"{path} does not match its checksum. No listing names it, so delete it."
        for path in sorted(kept - listed.keys())
        if sha256_of(path) != path.name[:64]
    ]
    return len(listings) + len(kept | listed.keys()), damage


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
            entry.get("insisted", False),
        )
        for entry in _entries(folder, listing)
    ]


def _load_file(folder: Folder, name: str, origin: str, sha256: str) -> SourceFile:
    path = raw_path(folder, name, sha256)
    file = SourceFile(name, path.read_bytes() if path.is_file() else b"", origin)
    if file.sha256 != sha256:
        raise StorageError(
            f"The kept copy of {name} ({path}) is missing or does not match its checksum. "
            f"Restore it from a backup, or run again from the original, which came from {origin}."
        )
    return file
