"""Where things are in a warehouse folder, and which format it is in."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path

from macro_assets.common.errors import InputError, StorageError
from macro_assets.common.files import for_shell, write_bytes

FORMAT_VERSION = 1
"""Raising this number needs a step in `migrations.py`."""


@dataclass(frozen=True)
class Marker:
    format_version: int
    simulated: bool


@dataclass(frozen=True)
class Folder:
    root: Path

    @property
    def database(self) -> Path:
        return self.root / "macro.duckdb"

    @property
    def database_log(self) -> Path:
        """Return the path of DuckDB's log, which exists only if someone wrote to the database."""
        return self.root / "macro.duckdb.wal"

    @property
    def waiting_database(self) -> Path:
        return self.root / "macro.duckdb.new"

    @property
    def set_aside(self) -> Path:
        return self.root / "set_aside"

    @property
    def marker(self) -> Path:
        return self.root / "warehouse.json"

    @property
    def raw(self) -> Path:
        return self.root / "raw"

    @property
    def published(self) -> Path:
        return self.root / "published"

    @property
    def cache(self) -> Path:
        return self.root / "cache"

    @property
    def dagster_home(self) -> Path:
        return self.root / "dagster"

    @property
    def reports(self) -> Path:
        return self.root / "reports"

    def tables(self, vintage: str) -> Path:
        return self.root / "tables" / vintage

    def posteriors(self, vintage: str) -> Path:
        return self.root / "posteriors" / vintage

    def report(self, vintage: str) -> Path:
        return self.root / "reports" / f"{vintage}.html"

    def brief(self, vintage: str) -> Path:
        return self.root / "reports" / f"{vintage}.pdf"

    def lock(self, name: str) -> Path:
        return self.root / "locks" / f"{name}.lock"

    def vintages(self) -> list[str]:
        """List every vintage that has been built or published."""
        paths = [*self.tables("").glob("????Q?"), *self.published.glob("????Q?.json")]
        return sorted({path.stem for path in paths})

    def command(self, words: str) -> str:
        """Return a `macro` command for this warehouse, to quote in a remedy."""
        return f"macro {words} --warehouse {for_shell(self.root)}"

    def read_marker(self) -> Marker | None:
        """Return the marker, or None if there is no warehouse yet. A newer format is refused."""
        # Looked for first: a run that is starting writes the marker, and only later a manifest.
        has_published = any(self.published.glob("????Q?.json"))
        try:
            stored = json.loads(self.marker.read_bytes())
            version = stored["format_version"]
            if version > FORMAT_VERSION:
                raise InputError(
                    f"{self.root} is in format {version}, and this release reads up to format "
                    f"{FORMAT_VERSION}. Upgrade macro_assets."
                )
            if version in range(1, FORMAT_VERSION + 1) and isinstance(stored["simulated"], bool):
                return Marker(version, stored["simulated"])
        except FileNotFoundError:
            if not has_published:
                return None
        except NotADirectoryError:
            raise InputError(f"{self.root} is a file. Give --warehouse a folder.") from None
        except (ValueError, KeyError, TypeError):
            pass
        raise StorageError(
            f"{self.marker} is missing or damaged. `{self.command('verify')}` writes it again."
        )

    def mark(self, marker: Marker) -> None:
        write_bytes(self.marker, json.dumps(asdict(marker)).encode())

    def is_simulated(self) -> bool | None:
        marker = self.read_marker()
        return marker.simulated if marker else None

    def require_compatible(self, simulated: bool) -> None:
        held = self.is_simulated()
        if held is not None and held != simulated:
            kinds = ("simulated", "real") if held else ("real", "simulated")
            raise InputError(
                f"{self.root} holds {kinds[0]} results, and {kinds[1]} ones never share a "
                "warehouse with them. Choose another --warehouse."
            )

    def claim(self, simulated: bool) -> None:
        self.require_compatible(simulated)
        if self.is_simulated() is None:
            self.mark(Marker(FORMAT_VERSION, simulated))
