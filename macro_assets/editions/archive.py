"""The editions are stored under `editions/`. They are added to, and never replaced or deleted.

An edition's JSON record is written after all that it names, so a kill leaves it whole or absent.
The record has a second copy under `published/`, and either copy mends the other.
"""

from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from datetime import datetime
from functools import partial
from pathlib import Path

import pandas as pd
import pyarrow as pa
from pydantic import ValidationError

from macro_assets.common.errors import InputError, StorageError
from macro_assets.common.files import (
    flush_folder,
    remove_partials,
    sha256_of,
    write_bytes,
    write_if_changed,
)
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.locks import holding
from macro_assets.warehouse.records import Record, Stored, StoredFile, digest, now
from macro_assets.warehouse.rows import naive, stored_rows
from macro_assets.warehouse.schema import RowGroup, Schema
from macro_assets.warehouse.store import is_intact, read_table, verified_path

_RECENT_FITS = 3
"""A fit takes 30 MB, so only these newest editions keep theirs, with each vintage's last."""


class Edition(Stored):
    number: int
    published_at: datetime
    withdrawn: bool = False
    record: Record
    posteriors: dict[str, StoredFile]
    withdraws: tuple[int, ...] = ()
    """These editions are withdrawn by the one write that adds this one."""
    brief: StoredFile | None = None
    is_only_lost: bool = False
    """It was withdrawn for damage after a later edition had read its files, which still count."""

    @property
    def vintage(self) -> str:
        return self.record.vintage

    def table(self, folder: Folder, name: str) -> pd.DataFrame:
        if (file := self.record.tables.get(name)) is None:
            return pd.DataFrame()
        if not is_intact(folder, file):
            raise StorageError(describe_damage(folder, self.number, "A table"))
        return read_table(folder, file).to_pandas()


def describe_damage(folder: Folder, number: int, what: str) -> str:
    return (
        f"{what} of edition {number} is missing or damaged. Restore {folder.root} from a backup, "
        f"or give it up with `{folder.command('verify --withdraw-lost')}`."
    )


def editions_folder(folder: Folder) -> Path:
    return folder.root / "editions"


def brief_path(folder: Folder, number: int) -> Path:
    return editions_folder(folder) / f"{number:05d}.pdf"


def record_paths(folder: Folder, number: int) -> list[Path]:
    places = (editions_folder(folder), folder.published / "editions")
    return [place / f"{number:05d}.json" for place in places]


def last_number(folder: Folder) -> int:
    """Return the highest number of which any file is left, so that none is ever used twice."""
    files = (
        file for path in record_paths(folder, 0) for file in path.parent.glob("[0-9]" * 5 + ".*")
    )
    return max((int(file.name[:5]) for file in files), default=0)


def read_record(folder: Folder, number: int) -> Edition:
    """Read either copy of an edition's record, which may not show that it has been withdrawn."""
    for path in record_paths(folder, number):
        with suppress(FileNotFoundError, ValidationError):
            return Edition.model_validate_json(path.read_bytes())
    raise StorageError(describe_damage(folder, number, "The record"))


def _newest_first(folder: Folder) -> Iterator[Edition]:
    withdrawn: set[int] = set()
    for number in range(last_number(folder), 0, -1):
        edition = read_record(folder, number)
        withdrawn.update(edition.withdraws)
        yield edition.model_copy(update={"withdrawn": edition.withdrawn or number in withdrawn})


def all_editions(folder: Folder) -> list[Edition]:
    return list(_newest_first(folder))[::-1]


def current_edition(folder: Folder) -> Edition | None:
    """Return the newest edition that has not been withdrawn."""
    return next((each for each in _newest_first(folder) if not each.withdrawn), None)


def read_edition(folder: Folder, number: int) -> Edition:
    if not 1 <= number <= (newest := last_number(folder)):
        remedy = f"Choose from 1 to {newest}." if newest else "`macro run` makes the first."
        raise InputError(f"{folder.root} has no edition {number}. {remedy}")
    return next(each for each in _newest_first(folder) if each.number == number)


def write_record(folder: Folder, edition: Edition) -> None:
    with holding(folder, "publish"):
        for path in record_paths(folder, edition.number):
            write_if_changed(path, edition.model_dump_json(indent=1).encode())
            flush_folder(path.parent)


def withdraw_editions(folder: Folder, numbers: Collection[int]) -> None:
    for number in sorted(numbers):  # the newest last, so that a kill leaves today's answer alone
        write_record(folder, read_record(folder, number).model_copy(update={"withdrawn": True}))


def add_edition(
    folder: Folder, record: Record, fits: Mapping[str, StoredFile], withdraws: Collection[int]
) -> Edition:
    """Copy a vintage's result to where no later run can change it. Hold the lock `editions`."""
    tables = _copied(folder, record.tables, "tables")
    edition = Edition(
        number=last_number(folder) + 1,
        published_at=now(),
        record=record.model_copy(update={"tables": tables}),
        posteriors=_copied(folder, fits, "posteriors"),
        withdraws=tuple(sorted(withdraws)),
    )
    write_record(folder, edition)
    withdraw_editions(folder, withdraws)
    _remove_old_fits(folder)
    return edition


def _copied(folder: Folder, files: Mapping[str, StoredFile], kind: str) -> dict[str, StoredFile]:
    copies, place = {}, editions_folder(folder) / kind
    remove_partials(place)
    for name, file in files.items():
        path = place / Path(file.path).name
        copies[name] = file.model_copy(update={"path": path.relative_to(folder.root).as_posix()})
        if not is_intact(folder, copies[name]):
            write_bytes(path, verified_path(folder, file).read_bytes())
    flush_folder(place)
    return copies


def surviving_copy(folder: Folder, edition: Edition, file: StoredFile) -> Path | None:
    """Return one of an edition's files if it is whole, or else its vintage's copy if that is."""
    places = (folder.posteriors(edition.vintage), folder.tables(edition.vintage))
    for path in (folder.root / file.path, *(each / Path(file.path).name for each in places)):
        if is_intact(folder, StoredFile(path=str(path.absolute()), sha256=file.sha256)):
            return path
    return None


def keeping_their_fits(editions: list[Edition]) -> list[Edition]:
    standing = [each for each in editions if not each.withdrawn]
    return [*standing[-_RECENT_FITS:], *{each.vintage: each for each in standing}.values()]


def _remove_old_fits(folder: Folder) -> None:
    wanted = keeping_their_fits(all_editions(folder))
    keep = {folder.root / file.path for each in wanted for file in each.posteriors.values()}
    for path in set((editions_folder(folder) / "posteriors").glob("*.nc")) - keep:
        with suppress(OSError):  # open in a reader on Windows: next time, then
            path.unlink()


def _own_columns(edition: Edition, table: str) -> dict[str, object]:
    """Return the constant columns that an edition's rows of a table gain in the database."""
    if table != "editions":
        return {"edition": edition.number}
    return {
        "edition": edition.number,
        "vintage": edition.vintage,
        "published_at": naive(edition.published_at),
        "withdrawn": edition.withdrawn,
    }


def row_groups(folder: Folder, schema: Schema) -> Iterator[RowGroup]:
    def load(edition: Edition, name: str) -> pa.Table:
        if not is_intact(folder, file := edition.record.tables[name]):
            raise StorageError(describe_damage(folder, edition.number, "A table"))
        return stored_rows(folder, schema, name, [(file, _own_columns(edition, name))])

    for edition in all_editions(folder):
        for name in edition.record.tables.keys() & schema.tables.keys():
            checksum = digest([edition.record.tables[name], _own_columns(edition, name)])
            yield RowGroup(
                name, {"edition": edition.number}, checksum, partial(load, edition, name)
            )


def whole_brief(folder: Folder, edition: Edition) -> Path | None:
    """Return the brief that was first written for an edition, if it is kept and is whole."""
    path = brief_path(folder, edition.number)
    if edition.brief:
        return path if is_intact(folder, edition.brief) else None
    # An earlier release kept no checksum, and a kill may come before it is noted.
    return path if path.is_file() and path.read_bytes().rstrip().endswith(b"%%EOF") else None


def keep_first_brief(folder: Folder, number: int, content: bytes) -> None:
    """Keep an edition's brief, unless it has had one, or only the database knows the edition."""
    with holding(folder, "publish"):
        if not any(path.exists() for path in record_paths(folder, number)):
            return
        edition, path = read_record(folder, number), brief_path(folder, number)
        if edition.brief or path.exists():
            return
        write_bytes(path, content)
        file = StoredFile(path=path.relative_to(folder.root).as_posix(), sha256=sha256_of(path))
        write_record(folder, edition.model_copy(update={"brief": file}))
