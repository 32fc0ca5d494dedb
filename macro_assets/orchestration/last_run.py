"""A run that would change nothing is skipped, before any file is parsed or Dagster is imported.

Such a run then takes about a sixth of the time that Dagster needs to find every result reusable.
A faultless run leaves a note of what it was asked and how it left the warehouse. If either differs
in any way, the next run goes through every step, and each decides for itself what to reuse.
"""

import json
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import yaml

from macro_assets.common.errors import InputError
from macro_assets.common.files import sha256_of, write_bytes
from macro_assets.common.package import package_checksum
from macro_assets.engine.intake import GatheredSources
from macro_assets.orchestration.home import has_default_storage, home_of
from macro_assets.orchestration.installed import REGISTRY
from macro_assets.registry import Settings
from macro_assets.report.overlays import read_overlays
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.records import digest

_WATCHED = ("raw", "published", "editions", "tables", "posteriors", "reports", "watch")
_UNREADABLE = (OSError, InputError, yaml.YAMLError)


@dataclass(frozen=True)
class RunInputs:
    folder: Folder
    gathered: GatheredSources
    settings: Settings
    assets: Collection[str]

    def last_built(self) -> str | None:
        """Return the vintage that the last run built, if it was asked just this."""
        note = self._note()
        return note["vintage"] if note and note.get("request") == self._checksum() else None

    def is_as_left(self, vintage: str) -> bool:
        with suppress(*_UNREADABLE):
            return self._note().get("warehouse") == self._state(vintage)
        return False

    def note_success(self, vintage: str) -> None:
        """Note the run before its vintage's lock is freed, so that the state is its own work."""
        with suppress(*_UNREADABLE):
            if not has_default_storage(home_of(self.folder)):
                return  # a change in a database's history cannot be seen from here
            state, request = self._state(vintage), self._checksum()
            note = {"vintage": vintage, "request": request, "warehouse": state}
            write_bytes(self._path, json.dumps(note | {"seal": digest(note)}).encode())

    @property
    def _path(self) -> Path:
        return self.folder.cache / "last_run.json"

    def _note(self) -> dict[str, str]:
        """Read the last run's note, which is empty if it is missing or damaged."""
        with suppress(OSError, ValueError, AttributeError, KeyError, TypeError):
            note = json.loads(self._path.read_bytes())
            if note.pop("seal") == digest(note):
                return dict(note)
        return {}

    def _checksum(self) -> str:
        sources = [
            [each.label, each.named_alone, each.notices, each.insisted]
            + [(file.name, file.origin, file.sha256) for file in each.files]
            for each in self.gathered.sources
        ]
        asked = [self.gathered.asked, self.gathered.notices, sorted(self.assets)]
        code = [package_checksum(), *map(REGISTRY.code_version, sorted(self.assets))]
        return digest([sources, asked, self.settings.model_dump(mode="json"), code])

    def _state(self, vintage: str) -> str:
        """What a run would check by its contents is read. Of the rest, size and time suffice."""
        sources = {file.sha256 for each in self.gathered.sources for file in each.files}

        def describe(path: Path) -> object:
            name = path.relative_to(self.folder.root).as_posix()
            if vintage in name or "/" not in name or "listings/" in name or path.stem in sources:
                return sha256_of(path)
            return _size_and_time(path)

        own = [self.folder.marker, *self.folder.root.glob(f"{self.folder.database.name}*")]
        own += [path for name in _WATCHED for path in _files(self.folder.root / name)]
        state = {str(path.resolve()): describe(path) for path in own}
        return digest([state, self._dagster_history(), self._overlays()])

    def _dagster_history(self) -> list[object]:
        """An asset that was wiped from it needs materialising again."""
        home = home_of(self.folder)
        files = [home / "dagster.yaml", home / "history" / "runs.db"]
        files += _files(home / "history" / "runs")
        return [(path.name, _size_and_time(path)) for path in files]

    def _overlays(self) -> list[object]:
        found = read_overlays(self.settings.report.overlays)
        return [(each.name, each.file, each.unit, each.values.to_csv()) for each in found]


def _files(folder: Path) -> Iterator[Path]:
    return (path for path in sorted(folder.rglob("*")) if path.is_file())


def _size_and_time(path: Path) -> tuple[int, int]:
    found = path.stat()
    return found.st_size, found.st_mtime_ns
