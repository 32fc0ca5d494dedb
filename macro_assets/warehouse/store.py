"""Each asset's newest result for one vintage, whether or not it has been published."""

import hashlib
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
from pydantic import ValidationError

from macro_assets.common.errors import StorageError
from macro_assets.common.files import remove_partials, sha256_of, write_if_changed
from macro_assets.inference.posterior import Posterior
from macro_assets.warehouse import netcdf, parquet
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.records import Recipe, Record, Result, StoredFile
from macro_assets.warehouse.schema import Schema


def is_intact(folder: Folder, file: StoredFile) -> bool:
    path = folder.root / file.path
    return path.is_file() and sha256_of(path) == file.sha256


def remedy_for(folder: Folder, vintage: str) -> str:
    return (
        f"Restore from a backup, or rebuild with "
        f"`{folder.command(f'run --source kept --vintage {vintage}')}` and the --config that it "
        f"was built with. What that cannot rebuild, `{folder.command('verify --withdraw-lost')}` "
        "withdraws."
    )


def verified_path(folder: Folder, file: StoredFile) -> Path:
    if not is_intact(folder, file):
        raise StorageError(
            f"{folder.root / file.path} is missing or does not match its checksum. "
            + remedy_for(folder, Path(file.path).parent.name)
        )
    return folder.root / file.path


def read_table(folder: Folder, file: StoredFile) -> pa.Table:
    with pq.ParquetFile(verified_path(folder, file)) as stored:
        return stored.read(use_threads=False)


@dataclass(frozen=True)
class Store:
    folder: Folder
    vintage: str

    def _record_path(self, asset: str) -> Path:
        return self.folder.tables(self.vintage) / f"{asset}.json"

    def record(self, asset: str) -> Record | None:
        """Return an asset's record, or None if it is missing or damaged and its step must rerun."""
        try:
            return Record.model_validate_json(self._record_path(asset).read_bytes())
        except (FileNotFoundError, ValidationError):
            return None

    def records(self, only: Collection[str] | None = None) -> dict[str, Record]:
        paths = sorted(self.folder.tables(self.vintage).glob("*.json"))
        found = (self.record(path.stem) for path in paths if only is None or path.stem in only)
        return {record.asset: record for record in found if record}

    def damaged_records(self) -> list[Path]:
        paths = self.folder.tables(self.vintage).glob("*.json")
        return [path for path in paths if self.record(path.stem) is None]

    def forget(self, asset: str) -> None:
        self._record_path(asset).unlink(missing_ok=True)

    def forget_damaged(self) -> None:
        """Delete each record that cannot be read, or whose files are damaged."""
        lost = [name for name, record in self.records().items() if not self.is_intact(record)]
        for path in (*self.damaged_records(), *map(self._record_path, lost)):
            path.unlink()

    def put(self, record: Record) -> Record:
        write_if_changed(self._record_path(record.asset), record.model_dump_json(indent=1).encode())
        return record

    def save(
        self,
        asset: str,
        result: Result,
        recipe: Recipe,
        seed: int | None,
        schema: Schema,
        libraries: Mapping[str, str] | None = None,
    ) -> Record:
        """Store a result. The record comes last, so a crash leaves only unreferenced files."""
        record = Record(
            asset=asset,
            vintage=self.vintage,
            recipe=recipe,
            seed=seed,
            model=result.model,
            checks=result.checks,
            notices=result.notices,
            details=dict(result.details),
            together_with=dict(result.together_with),
            libraries=dict(libraries or {}),
        )
        if not record.passed:
            return self.put(record)
        encoded = parquet.encode(result.tables, schema)
        folder = self.folder.tables(self.vintage)
        files = {
            "data_version": parquet.data_version(encoded),
            "tables": {
                name: self._keep(folder, f"{asset}.{name}", ".parquet", content)
                for name, content in encoded.items()
            },
            "posterior": result.posterior and self._keep_posterior(record, result.posterior),
        }
        return self.put(record.model_copy(update=files))

    def _keep_posterior(self, record: Record, posterior: Posterior) -> StoredFile:
        model = record.model or record.asset
        data = "simulated" if self.folder.is_simulated() else "real"
        content = netcdf.encode(posterior, {"model": model, "vintage": self.vintage, "data": data})
        return self._keep(self.folder.posteriors(self.vintage), model, ".nc", content)

    def _keep(self, folder: Path, stem: str, suffix: str, content: bytes) -> StoredFile:
        sha256 = hashlib.sha256(content).hexdigest()
        path = folder / f"{stem}.{sha256[:12]}{suffix}"
        write_if_changed(path, content)
        return StoredFile(path=path.relative_to(self.folder.root).as_posix(), sha256=sha256)

    def is_intact(self, record: Record) -> bool:
        return all(is_intact(self.folder, file) for file in record.files)

    def table(self, record: Record, name: str) -> pd.DataFrame | None:
        file = record.tables.get(name)
        return read_table(self.folder, file).to_pandas() if file else None

    def posterior(self, record: Record) -> Posterior | None:
        file = record.posterior
        return netcdf.read(verified_path(self.folder, file)) if file else None

    def remove_unused(self, published: Iterable[StoredFile]) -> None:
        """Delete what neither the publication nor a record needs. Hold the vintage's lock."""
        recorded = [file for record in self.records().values() for file in record.files]
        keep = {self.folder.root / file.path for file in (*published, *recorded)}
        for folder in (self.folder.tables(self.vintage), self.folder.posteriors(self.vintage)):
            remove_partials(folder)
            for pattern in ("*.*.parquet", "*.*.nc"):
                for path in set(folder.glob(pattern)) - keep:
                    with suppress(OSError):  # open in a reader on Windows: next time, then
                        path.unlink()
