"""How a warehouse table is declared. Its DDL, comments, checks and docs all follow from this."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from macro_assets.warehouse.layout import Folder

if TYPE_CHECKING:
    import pyarrow as pa

SqlType = Literal["VARCHAR", "DOUBLE", "BIGINT", "BOOLEAN", "DATE", "TIMESTAMP"]


@dataclass(frozen=True)
class Column:
    name: str
    type: SqlType
    comment: str
    key: bool = False
    derived: str | None = None
    """Publishing fills the column from this SQL over the others, so steps do not supply it."""


def text(name: str, comment: str, *, key: bool = False) -> Column:
    return Column(name, "VARCHAR", comment, key)


def number(name: str, comment: str, *, key: bool = False) -> Column:
    return Column(name, "DOUBLE", comment, key)


def integer(name: str, comment: str, *, key: bool = False) -> Column:
    return Column(name, "BIGINT", comment, key)


def flag(name: str, comment: str) -> Column:
    return Column(name, "BOOLEAN", comment)


def timestamp(name: str, comment: str, *, key: bool = False) -> Column:
    return Column(name, "TIMESTAMP", f"{comment} (UTC)", key)


def literal(value: str) -> str:
    """Quote text as a SQL string, for the statements that take no parameters."""
    return "'" + value.replace("'", "''") + "'"


VINTAGE = Column(
    "vintage", "VARCHAR", "Newest National Accounts quarter in the data", True, "vintage"
)
STALE = Column(
    "stale",
    "BOOLEAN",
    "True if the inputs have changed since, or the newest refit failed; see the results table",
    derived="stale",
)
UNIT = Column("unit", "VARCHAR", "The variable's unit", derived="unit")
"""A table with a `variable` column may have this one, filled from the units that topics declare."""
MODEL = text("model", "The model, or the name of a variant", key=True)
DATE = Column(
    "date",
    "DATE",
    "Last day of the period",
    derived="last_day(make_date(period[1:4]::INT, "
    "CASE WHEN period[5] = 'Q' THEN 3 ELSE 1 END * period[6:]::INT, 1))",
)
PERIOD = (text("period", "A quarter (2025Q4) or a month (2025-12)", key=True), DATE)
BAND = (
    number("median", "Posterior median"),
    number("hdi_low", "Low end of the 90% highest density interval"),
    number("hdi_high", "High end of the 90% highest density interval"),
)
SUMMARY = (number("mean", "Posterior mean"), number("sd", "Posterior standard deviation"), *BAND)


@dataclass(frozen=True)
class TableSpec:
    name: str
    comment: str
    columns: tuple[Column, ...]
    load: Callable[[Path], Any] | None = None
    """For a table of no vintage, this returns its DataFrame, given the warehouse folder."""
    note: str = ""
    """This sentence ends its comment, and that of its `latest_` view."""

    @property
    def full_comment(self) -> str:
        return ". ".join(filter(None, [self.comment, self.note]))

    @property
    def key(self) -> list[str]:
        return [column.name for column in self.columns if column.key]

    @property
    def supplied(self) -> list[Column]:
        return [column for column in self.columns if column.derived is None]

    def ddl(self) -> list[str]:
        columns = ", ".join(f'"{column.name}" {column.type}' for column in self.columns)
        key = ", ".join(f'"{name}"' for name in self.key)
        return [
            f"CREATE TABLE {self.name} ({columns}, PRIMARY KEY ({key}))",
            f"COMMENT ON TABLE {self.name} IS {literal(self.full_comment)}",
            *_column_comments(self.name, {each.name: each.comment for each in self.columns}),
        ]


def result_table(name: str, comment: str, *columns: Column, note: str = "") -> TableSpec:
    """Declare a table that steps fill, with one set of rows a vintage, each marked stale or not."""
    return TableSpec(name, comment, (VINTAGE, *columns, STALE), note=note)


@dataclass(frozen=True)
class View:
    name: str
    comment: str
    query: str
    columns: dict[str, str]
    """This maps each column to its comment."""

    def ddl(self) -> list[str]:
        schema, _, _ = self.name.rpartition(".")
        return [
            *([f"CREATE SCHEMA IF NOT EXISTS {schema}"] if schema else []),
            f"CREATE VIEW {self.name} AS {self.query}",
            f"COMMENT ON VIEW {self.name} IS {literal(self.comment)}",
            *_column_comments(self.name, self.columns),
        ]


@dataclass(frozen=True)
class InstalledCode:
    """Stored results are judged against the code that is running."""

    code_version: Callable[[str], str | None]
    """This returns an asset's code version, or None if nothing builds it any more."""
    default_settings: Mapping[str, Any]


@dataclass(frozen=True)
class RowGroup:
    """These rows of a table are published together, and loaded only if their checksum changes."""

    table: str
    where: Mapping[str, str | int]
    """These values of its columns pick the rows out."""
    checksum: str
    load: Callable[[], "pa.Table"]


@dataclass
class Findings:
    """This is what verifying a warehouse found."""

    checked: int = 0
    mended: list[str] = field(default_factory=list)
    damage: list[str] = field(default_factory=list)
    """Each message includes its remedy."""
    rebuilt: bool = False


@dataclass(frozen=True)
class Archive:
    """An archive keeps files of its own in the warehouse, and fills tables that have no vintage."""

    row_groups: Callable[[Folder, "Schema"], Iterable[RowGroup]]
    verify: Callable[[Folder, bool, Findings], None]
    """This checks and mends its files. If told to, it gives up those that are lost."""


@dataclass(frozen=True)
class Schema:
    """A schema declares all that `macro.duckdb` holds."""

    declared: tuple[TableSpec, ...]
    own_views: tuple[View, ...] = ()
    units: Mapping[str, str] = field(default_factory=dict)
    """This maps each variable to its unit."""
    present: InstalledCode | None = None
    archives: tuple[Archive, ...] = ()

    @cached_property
    def tables(self) -> dict[str, TableSpec]:
        return {table.name: table for table in self.declared}

    @property
    def views(self) -> tuple[View, ...]:
        return (*_latest_views(self.declared), *self.own_views)

    def ddl(self) -> list[str]:
        relations: list[TableSpec | View] = [*self.declared, *self.views]
        return [statement for each in relations for statement in each.ddl()]


def _latest_views(tables: Iterable[TableSpec]) -> Iterator[View]:
    """Yield a view of each table's newest rows. A failed fit has none, so they are passing ones."""
    for table in tables:
        if STALE not in table.columns:
            continue
        columns = {column.name: column.comment for column in table.columns}
        if MODEL in table.columns:
            of_the_model = f"{table.name} AS other WHERE other.model = {table.name}.model"
            newest = f"vintage = (SELECT max(vintage) FROM {of_the_model})"
            comment = f"{table.name} at each model's newest passing vintage"
        else:
            newest = f"vintage = (SELECT max(vintage) FROM {table.name})"
            comment = f"{table.name} at the newest vintage"
        query = f"SELECT * FROM {table.name} WHERE {newest}"
        comment = ". ".join(filter(None, [comment, table.note]))
        yield View(f"latest_{table.name}", comment, query, columns)


def _column_comments(relation: str, comments: dict[str, str]) -> list[str]:
    return [
        f'COMMENT ON COLUMN {relation}."{name}" IS {literal(comment)}'
        for name, comment in comments.items()
    ]
