"""Where things are in a warehouse folder, and which format it is in."""

import json
from dataclasses import dataclass
from pathlib import Path

from macro_assets.common.errors import InputError, StorageError
from macro_assets.common.files import write_bytes

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Folder:
    root: Path

    @property
    def database(self) -> Path:
        return self.root / "macro.duckdb"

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

    def tables(self, vintage: str) -> Path:
        return self.root / "tables" / vintage

    def posteriors(self, vintage: str) -> Path:
        return self.root / "posteriors" / vintage

    def report(self, vintage: str) -> Path:
        return self.root / "reports" / f"{vintage}.html"

    def lock(self, name: str) -> Path:
        return self.root / "locks" / f"{name}.lock"

    def is_simulated(self) -> bool | None:
        """None for a folder that holds no warehouse yet. Refuses a newer format."""
        try:
            marker = json.loads(self.marker.read_text())
            version, simulated = int(marker["format_version"]), bool(marker["simulated"])
        except FileNotFoundError:
            return None
        except NotADirectoryError:
            raise InputError(f"{self.root} is a file. Give --warehouse a folder.") from None
        except (ValueError, KeyError, TypeError) as error:
            raise StorageError(f"{self.marker} is damaged; restore it from a backup.") from error
        if version > FORMAT_VERSION:
            raise InputError(
                f"{self.root} is in format {version}, and this release reads up to format "
                f"{FORMAT_VERSION}. Upgrade macro_assets."
            )
        return simulated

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
            marker = {"format_version": FORMAT_VERSION, "simulated": simulated}
            write_bytes(self.marker, json.dumps(marker).encode())
