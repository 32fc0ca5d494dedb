"""The editions, each the answer on its day. They are added to, and never replaced or deleted.

A step works an edition out as its vintage's result. Publishing copies that into `editions/`, where
no later run can change it. Its JSON file is written last, so a kill leaves it whole or absent.
"""

from collections.abc import Collection, Mapping
from contextlib import suppress
from datetime import datetime
from pathlib import Path

import pandas as pd
import pyarrow as pa
from pydantic import ValidationError

from macro_assets.common.errors import InputError, StorageError
from macro_assets.common.files import flush_folder, write_bytes, write_if_changed
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.locks import holding
from macro_assets.warehouse.manifest import Manifest
from macro_assets.warehouse.records import Record, Stored, StoredFile
from macro_assets.warehouse.store import is_intact, read_table, verified_path

EDITION_ASSET = "edition"
_RECENT_FITS = 3
"""A fit takes 30 MB, so only these newest editions keep theirs, with each vintage's last."""


class Edition(Stored):
    number: int
    published_at: datetime
    withdrawn: bool = False
    record: Record
    """Its details give `follows`, the number before it, and `fits`, each model's asset."""
    posteriors: dict[str, StoredFile]

    @property
    def vintage(self) -> str:
        return self.record.vintage

    def table(self, folder: Folder, name: str) -> pd.DataFrame:
        if (file := self.record.tables.get(name)) is None:
            return pd.DataFrame()
        return self.read(folder, file).to_pandas()

    def read(self, folder: Folder, file: StoredFile) -> pa.Table:
        if not is_intact(folder, file):
            raise StorageError(self.describe_damage(folder))
        return read_table(folder, file)

    def describe_damage(self, folder: Folder) -> str:
        withdraw = folder.command("verify --withdraw-lost")
        return (
            f"A table of edition {self.number}, in {folder.editions}, is missing or damaged. "
            f"Restore it from a backup, or withdraw the edition with `{withdraw}`."
        )


def _path(folder: Folder, number: int) -> Path:
    return folder.editions / f"{number:05d}.json"


def edition_numbers(folder: Folder) -> list[int]:
    return sorted(int(path.stem) for path in folder.editions.glob("[0-9]*.json"))


def read_edition(folder: Folder, number: int) -> Edition:
    path = _path(folder, number)
    try:
        return Edition.model_validate_json(path.read_bytes())
    except FileNotFoundError:
        newest = max(edition_numbers(folder), default=0)
        remedy = f"Choose from 1 to {newest}." if newest else "`macro run` makes the first."
        raise InputError(f"{folder.root} has no edition {number}. {remedy}") from None
    except ValidationError as error:
        raise StorageError(f"{path} is damaged. Restore it from a backup.") from error


def all_editions(folder: Folder) -> list[Edition]:
    return [read_edition(folder, number) for number in edition_numbers(folder)]


def current_edition(folder: Folder) -> Edition | None:
    """Return the newest edition that has not been withdrawn."""
    newest_first = (read_edition(folder, number) for number in edition_numbers(folder)[::-1])
    return next((each for each in newest_first if not each.withdrawn), None)


def _write(folder: Folder, edition: Edition) -> None:
    write_bytes(_path(folder, edition.number), edition.model_dump_json(indent=1).encode())
    flush_folder(folder.editions)


def withdraw_editions(folder: Folder, numbers: Collection[int]) -> None:
    """Mark editions as mistaken. The next publication carries that into the database."""
    with holding(folder, "publish"):
        for edition in [read_edition(folder, number) for number in numbers]:
            _write(folder, edition.model_copy(update={"withdrawn": True}))


def verify_editions(folder: Folder, withdraw_lost: bool) -> tuple[int, list[Edition]]:
    """Return the number of files checked, and the editions whose tables are damaged.

    With `withdraw_lost` those are withdrawn, and keep what is whole.
    """
    checked, damaged = 0, []
    for edition in all_editions(folder):
        tables = edition.record.tables
        whole = {name: file for name, file in tables.items() if is_intact(folder, file)}
        checked += len(tables)
        if whole != tables:
            damaged.append(edition)
        if whole != tables and withdraw_lost:
            record = edition.record.model_copy(update={"tables": whole})
            with holding(folder, "publish"):
                _write(folder, edition.model_copy(update={"record": record, "withdrawn": True}))
    return checked, damaged


def add_edition(folder: Folder, manifest: Manifest, when: datetime) -> None:
    """Add the vintage's edition, if it is current and follows the newest. Hold `publish`."""
    result, newest = manifest.results.get(EDITION_ASSET), max(edition_numbers(folder), default=0)
    if result is None or result.stale_reason or result.record.details.get("follows") != newest:
        return
    record, records = result.record, manifest.records
    fits = {name: records[asset].posterior for name, asset in record.details["fits"].items()}
    tables = _copied(folder, record.tables, "tables")
    edition = Edition(
        number=newest + 1,
        published_at=when,
        record=record.model_copy(update={"tables": tables}),
        posteriors=_copied(folder, {name: x for name, x in fits.items() if x}, "posteriors"),
    )
    _write(folder, edition)
    _remove_old_fits(folder)


def _copied(folder: Folder, files: Mapping[str, StoredFile], kind: str) -> dict[str, StoredFile]:
    copies, place = {}, folder.editions / kind
    for name, file in files.items():
        path = place / Path(file.path).name
        write_if_changed(path, verified_path(folder, file).read_bytes())
        copies[name] = file.model_copy(update={"path": path.relative_to(folder.root).as_posix()})
    flush_folder(place)
    return copies


def _remove_old_fits(folder: Folder) -> None:
    standing = [each for each in all_editions(folder) if not each.withdrawn]
    wanted = [*standing[-_RECENT_FITS:], *{each.vintage: each for each in standing}.values()]
    keep = {folder.root / file.path for each in wanted for file in each.posteriors.values()}
    for path in set((folder.editions / "posteriors").glob("*.nc")) - keep:
        with suppress(OSError):  # open in a reader on Windows: next time, then
            path.unlink()
