"""Published results in Python, without Dagster or PyMC."""

import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property, wraps
from pathlib import Path
from typing import Any, Self, TypeVar
from weakref import WeakKeyDictionary

import duckdb
import pandas as pd

from macro_assets.common.errors import InputError, StorageError
from macro_assets.common.files import sha256_of
from macro_assets.common.periods import by_period
from macro_assets.common.settings import parse_quarter
from macro_assets.common.text import suggest
from macro_assets.inference.posterior import Posterior
from macro_assets.warehouse import netcdf
from macro_assets.warehouse.connection import reading
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.manifest import read_manifest
from macro_assets.warehouse.records import WAITING
from macro_assets.warehouse.schema import Schema

T = TypeVar("T")
S = TypeVar("S", bound="Snapshot")
# A failed attempt counts as built, so that its failure is not hidden behind an older result.
_NEWEST_BUILT = """
    SELECT max(vintage) FROM (
        (SELECT vintage, asset FROM results WHERE $1 IN (asset, model)
         UNION SELECT vintage, asset FROM checks WHERE asset = $1)
        EXCEPT SELECT vintage, asset FROM checks WHERE name = $2
    ) WHERE vintage <= $3
"""


class Snapshot:
    """A snapshot reads one vintage of one database. A later publication does not change it."""

    def __init__(
        self, folder: Folder, connection: duckdb.DuckDBPyConnection, vintage: str | None = None
    ) -> None:
        self.folder, self._connection = folder, connection
        kinds = dict(connection.execute("SELECT vintage, kind FROM vintages ORDER BY 1").fetchall())
        if not kinds:
            raise InputError(f"{folder.root} has no published vintage yet. Run `macro run`.")
        self.vintage: str = parse_quarter(vintage) if vintage else max(kinds)
        if self.vintage not in kinds:
            raise InputError(
                f"Vintage {self.vintage} is not published. Choose from: {', '.join(kinds)}."
            )
        self.kind: str = kinds[self.vintage]
        self._is_named = vintage is not None

    @property
    def title(self) -> str:
        """This names what is shown, if that is more than the vintage."""
        return ""

    @property
    def file_stem(self) -> str:
        """This starts the name of each file that is saved from what is shown."""
        return self.vintage

    def _at(self, vintage: str) -> Self:
        return (
            self if vintage == self.vintage else type(self)(self.folder, self._connection, vintage)
        )

    @cached_property
    def waiting(self) -> dict[str, str]:
        """What each asset that could not yet be built for this vintage is waiting for."""
        return self.rows("checks", name=WAITING).set_index("asset")["detail"].to_dict()

    def newest_with(self, name: str) -> Self:
        """Return the newest vintage that has a model or asset, if this one waits for some data.

        A vintage that was named is never left.
        """
        return self if self._is_named else self.last_built(name)

    def last_built(self, name: str) -> Self:
        """Return this vintage, or the last one to have a model or asset that waits in this."""
        if not self.waiting:
            return self
        asked = [name, WAITING, self.vintage]
        [(vintage,)] = self._connection.execute(_NEWEST_BUILT, asked).fetchall()
        return self._at(vintage) if vintage else self

    def with_earlier(self) -> list[Self]:
        """Return this vintage, and then each that has the newest results of a model that waits."""
        found = {each.vintage: each for each in (self, *map(self.last_built, self.waiting))}
        return [found[vintage] for vintage in sorted(found, reverse=True)]

    def newest_rows(self, table: str) -> pd.DataFrame:
        """Return this vintage's rows, and the newest of whatever is still waiting in it."""
        rows = self.rows(table)
        earlier = {self.newest_with(asset).vintage for asset in self.waiting} - {self.vintage}
        for vintage in sorted(earlier, reverse=True):
            manifest = read_manifest(self.folder, vintage)
            records = manifest.records if manifest else {}
            writers = {x for x, record in records.items() if table in record.tables}
            if "vintage" not in rows or (writers and writers.isdisjoint(self.waiting)):
                continue
            theirs = self._at(vintage).rows(table)
            if key := next((each for each in ("model", "name") if each in rows), None):
                theirs = theirs[~theirs[key].isin(rows[key])]
            if len(theirs) and (writers or table == "headline") and (key or rows.empty):
                rows = pd.concat([rows, theirs], ignore_index=True) if len(rows) else theirs
        return rows

    def sql(self, query: str, parameters: Sequence[Any] = ()) -> pd.DataFrame:
        """Run any query, over all vintages."""
        return self._connection.execute(query, parameters).df()

    @cached_property
    def _columns(self) -> dict[str, list[str]]:
        listed = """SELECT table_name, list(column_name) FROM duckdb_columns()
            WHERE schema_name = 'main' AND NOT internal GROUP BY 1"""
        return dict(self._connection.execute(listed).fetchall())

    def has(self, table: str) -> bool:
        """Say whether a table exists. A database from an earlier release lacks the newer ones."""
        return table in self._columns

    def fill_in(self, schema: Schema) -> Self:
        """Give what was added since the database was written no rows, for this snapshot alone."""
        types = {
            name: {x.name: x.type for x in table.columns} for name, table in schema.tables.items()
        }
        types |= {
            x.name: dict.fromkeys(x.columns, "VARCHAR") for x in schema.views if "." not in x.name
        }
        for name in types.keys() - self._columns.keys():
            nothing = ", ".join(f'NULL::{kind} AS "{x}"' for x, kind in types[name].items())
            self._connection.execute(f'CREATE TEMP VIEW "{name}" AS SELECT {nothing} WHERE false')
            self._columns[name] = list(types[name])
        return self

    def rows(self, table: str, **equal_to: str) -> pd.DataFrame:
        """Return this vintage's rows of a table or view, in the order of their key."""
        columns = self._columns
        if table not in columns:
            raise InputError(f"There is no table {table!r}. {suggest(table, sorted(columns))}")
        for name in equal_to:
            if name not in columns[table]:
                raise InputError(f"{table} has no column {name!r}. {suggest(name, columns[table])}")
        if "vintage" in columns[table]:
            equal_to = {"vintage": self.vintage, **equal_to}
        conditions = " AND ".join(
            [self._own_rows(table, equal_to), *(f'"{name}" = ?' for name in equal_to)]
        )
        query = f'SELECT * FROM "{table}" WHERE {conditions} ORDER BY ALL'
        return self.sql(query, list(equal_to.values()))

    def _own_rows(self, table: str, equal_to: Mapping[str, str]) -> str:
        """Return any further condition that the rows must meet to be this vintage's."""
        return "true"

    def series(self, name: str) -> pd.Series:
        """Return a source series or transform, which is empty if this vintage lacks it."""
        rows = self.rows("series", name=name)
        if rows.empty and name not in (known := list(self.rows("catalog")["name"])):
            whole_word = [each for each in known if name.lower() in each.split("_")]
            hint = (
                f"Did you mean {' or '.join(whole_word)}?" if whole_word else suggest(name, known)
            )
            raise InputError(f"There is no series {name!r}. {hint}")
        return by_period(rows)["value"].rename(name)

    def model_inputs(self, model: str) -> pd.DataFrame:
        """Return the data that the published fit read, one column a series."""
        rows = by_period(self.rows("model_inputs", model=model))
        return rows.pivot(columns="name", values="value").rename_axis(columns=None)

    def result(self, model: str) -> pd.Series:
        """Return the `results` row of a model's posterior, with its settings as a dict."""
        # An edition's refit has draws, but is no model's result.
        fits = self.rows("results").dropna(subset=["model", "posterior_file"])
        fits = fits.set_index("model", drop=False)
        if model not in fits.index:
            remedy = suggest(model, fits.index) if len(fits) else "Run `macro run`."
            raise InputError(f"Vintage {self.vintage} has no posterior for {model!r}. {remedy}")
        row = fits.loc[model].copy()
        row["settings"] = json.loads(row["settings"])
        return row

    def posterior_path(self, model: str) -> Path:
        """Check a posterior's file and return its path, since HDF5 reads damaged draws silently."""
        path = self.folder.root / str(self.result(model)["posterior_file"])
        if not (path.is_file() and sha256_of(path).startswith(path.suffixes[-2][1:])):
            rebuild = self.folder.command(f"run --source kept --vintage {self.vintage}")
            raise StorageError(
                f"{path} is missing or damaged. If a run has replaced it, open the warehouse "
                f"again; otherwise run `{rebuild}`."
            )
        return path

    def draws(self, model: str) -> Posterior:
        return netcdf.read(self.posterior_path(model))


@contextmanager
def snapshot(warehouse: Path | str, vintage: str | None = None) -> Iterator[Snapshot]:
    """Open the newest vintage, unless another is named."""
    folder = Folder(Path(warehouse))
    with reading(folder) as connection:
        yield Snapshot(folder, connection, vintage)


def once_per_snapshot(read: Callable[[S], T]) -> Callable[[S], T]:
    """Cache a reader's result for each snapshot. Callers share it, so they must not change it."""
    results: WeakKeyDictionary[S, T] = WeakKeyDictionary()

    @wraps(read)
    def remembered(published: S) -> T:
        if published not in results:
            results[published] = read(published)
        return results[published]

    return remembered
