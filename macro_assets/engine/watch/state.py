"""The calendar, the sightings and the sensors' last words, in files readable without Dagster."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from datetime import datetime
from pathlib import Path
from typing import Any

import pandas as pd

from macro_assets.common.files import write_bytes
from macro_assets.sources.calendar.entries import Calendar, Entry, Sighting
from macro_assets.sources.catalog import RELEASES, Release
from macro_assets.warehouse.layout import Folder

_WATCH, _DECISION = "watch/releases.json", "watch/decision.json"
_RELEASES = {release.key: release for release in RELEASES}
_DECODERS: dict[str, Any] = {
    "release": _RELEASES.__getitem__,
    **dict.fromkeys(("month", "months", "reach"), pd.Period),
    **dict.fromkeys(
        ("due", "moved_from", "read_at", "tried_at", "looked_at", "not_before", "written_at"),
        datetime.fromisoformat,
    ),
}
_READ_ERRORS = (OSError, ValueError, KeyError, TypeError, AttributeError)


@dataclass(frozen=True)
class Watch:
    calendar: Calendar = field(default_factory=Calendar)
    sightings: Mapping[Release, Sighting] = field(default_factory=dict)

    @property
    def reach(self) -> dict[Release, pd.Period | None]:
        return {release: sighting.reach for release, sighting in self.sightings.items()}


@dataclass(frozen=True)
class Note:
    sensor: str
    written_at: datetime
    text: str


def load_watch(folder: Folder) -> Watch:
    """Load the calendar and sightings. A damaged file counts as none, and is rewritten later."""
    try:
        stored = json.loads((folder.root / _WATCH).read_bytes())
        entries = tuple(Entry(**_decoded(entry)) for entry in stored["calendar"]["entries"])
        return Watch(
            replace(Calendar(**_decoded(stored["calendar"])), entries=entries),
            {_RELEASES[key]: Sighting(**_decoded(s)) for key, s in stored["sightings"].items()},
        )
    except _READ_ERRORS:
        return Watch()


def save_watch(folder: Folder, watch: Watch) -> None:
    sightings = {release.key: sighting for release, sighting in watch.sightings.items()}
    _write(folder.root / _WATCH, {"calendar": watch.calendar, "sightings": sightings})


def load_decision(folder: Folder) -> Sighting | None:
    """Return the last look at the RBA's cash rate decisions."""
    try:
        return Sighting(**_decoded(json.loads((folder.root / _DECISION).read_bytes())))
    except _READ_ERRORS:
        return None


def save_decision(folder: Folder, sighting: Sighting) -> None:
    _write(folder.root / _DECISION, sighting)


def load_notes(folder: Folder) -> list[Note]:
    notes = []
    for path in sorted(folder.root.glob("watch/*.note.json")):
        try:
            notes.append(Note(**_decoded(json.loads(path.read_bytes()))))
        except _READ_ERRORS:
            continue
    return notes


def save_note(folder: Folder, note: Note) -> None:
    _write(folder.root / "watch" / f"{note.sensor}.note.json", note)


def _write(path: Path, value: object) -> None:
    write_bytes(path, json.dumps(value, default=_encoded, indent=1).encode())


def _encoded(value: Any) -> Any:
    if isinstance(value, Release):
        return value.key
    if isinstance(value, datetime | pd.Period):
        return str(value)
    return {each.name: getattr(value, each.name) for each in fields(value)}


def _decoded(stored: dict[str, Any]) -> dict[str, Any]:
    return {
        name: _DECODERS[name](value) if name in _DECODERS and value is not None else value
        for name, value in stored.items()
    }
