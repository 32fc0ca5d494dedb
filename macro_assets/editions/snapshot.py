"""A snapshot that shows one edition, from the database or from an edition that is not yet in it."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Self

from macro_assets.common.errors import InputError
from macro_assets.warehouse.connection import insert_rows, reading
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.schema import Schema, literal
from macro_assets.warehouse.snapshot import Snapshot

if TYPE_CHECKING:
    import pandas as pd
    import pyarrow as pa

SYDNEY = "Australia/Sydney"


class EditionSnapshot(Snapshot):
    @classmethod
    def of(cls, published: Snapshot) -> Self:
        if isinstance(published, cls):
            return published
        return cls(published.folder, published._connection, published.vintage)

    @cached_property
    def edition(self) -> int | None:
        """The edition that is shown: this vintage's newest, unless another was asked for."""
        return self._newest_edition("vintage = ?", self.vintage)

    @cached_property
    def current_edition(self) -> int | None:
        return self._newest_edition()

    @cached_property
    def _about(self) -> "pd.Series":
        return self.rows("editions", edition=str(self.edition)).iloc[0]

    @property
    def _day(self) -> "pd.Timestamp":
        return self._about["published_at"].tz_localize("UTC").tz_convert(SYDNEY)

    @property
    def title(self) -> str:
        """The one name and date under which every output shows the edition."""
        if not self.edition:
            return ""
        withdrawn = " (WITHDRAWN)" if self._about["withdrawn"] else ""
        return f"Edition {self.edition}{withdrawn}, {self._day.day} {self._day:%B %Y}"

    @property
    def file_stem(self) -> str:
        return f"edition-{self.edition}-{self._day:%Y-%m-%d}" if self.edition else self.vintage

    def today(self) -> Self | None:
        """Return the current edition, whichever vintage was named."""
        unnamed = type(self)(self.folder, self._connection)
        return unnamed.for_outlook() if self.current_edition else None

    def for_outlook(self, edition: int | None = None) -> Self:
        """Return the vintage of this edition, or of the current one, unless a vintage was named."""
        if edition is None and not self._is_named:
            edition = self.current_edition
        if edition is None:
            return self.newest_with("outlook")
        query = "SELECT vintage FROM editions WHERE edition = ?"
        found = (
            self._connection.execute(query, [edition]).fetchone() if self.has("editions") else None
        )
        if found is None:
            newest = self.current_edition
            remedy = f"The current one is {newest}." if newest else "`macro run` makes the first."
            raise InputError(f"{self.folder.root} has no edition {edition}. {remedy}")
        shown = type(self)(self.folder, self._connection, found[0])
        if self._is_named and shown.vintage != self.vintage:
            raise InputError(
                f"Edition {edition} is of vintage {shown.vintage}. Leave out --vintage."
            )
        shown.edition, shown._is_named = edition, self._is_named
        return shown

    def show(
        self,
        schema: Schema,
        rows: Mapping[str, "pa.Table"],
        withdraws: Collection[int],
        passed: Collection[str],
        custom_settings: str,
    ) -> Self:
        """Return a snapshot that has these rows too, in temporary tables that hide the stored ones.

        The assets that have `passed` lose any earlier failure, and have these custom settings.
        """
        run = self._connection.execute
        for name in ("results", "checks", *(x.name for x in schema.declared if "edition" in x.key)):
            columns = ", ".join(
                f'"{each.name}" {each.type}' for each in schema.tables[name].columns
            )
            run(f"CREATE TEMP TABLE {name} ({columns})")
            if self.has(name):
                run(f"INSERT INTO temp.{name} BY NAME FROM macro.{name}")
        ours = [self.vintage, list(passed)]
        run("DELETE FROM temp.checks WHERE vintage = ? AND list_contains(?, asset)", ours)
        run(
            "UPDATE temp.results SET stale = false, custom_settings = nullif($3, '') "
            "WHERE vintage = $1 AND list_contains($2, asset)",
            [*ours, custom_settings],
        )
        run(
            "UPDATE temp.editions SET withdrawn = true WHERE list_contains(?::BIGINT[], edition)",
            [list(withdraws)],
        )
        for name, table in rows.items():
            insert_rows(self._connection, schema.tables[name], table)
        for view in (x for x in schema.own_views if "edition" in x.columns and "." not in x.name):
            run(f"CREATE TEMP VIEW {view.name} AS {view.query}")
        return type(self)(self.folder, self._connection, self.vintage).fill_in(schema)

    def _newest_edition(self, condition: str = "true", *parameters: str) -> int | None:
        if not self.has("editions"):
            return None
        query = f"SELECT max(edition) FROM editions WHERE NOT withdrawn AND {condition}"
        return self._connection.execute(query, parameters).fetchall()[0][0]

    def _own_rows(self, table: str, equal_to: Mapping[str, str]) -> str:
        if "edition" not in self._columns[table] or equal_to.keys() & {"edition", "vintage"}:
            return "true"
        return f"edition IN (SELECT edition FROM editions WHERE vintage = {literal(self.vintage)})"


@contextmanager
def edition_snapshot(
    warehouse: Path | str, vintage: str | None = None
) -> Iterator[EditionSnapshot]:
    """Open the newest vintage, unless another is named."""
    folder = Folder(Path(warehouse))
    with reading(folder) as connection:
        yield EditionSnapshot(folder, connection, vintage)
