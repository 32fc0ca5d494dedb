"""A draft can be read like a published edition, for a dry run or for a brief that cannot wait."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime

from macro_assets.editions.assets import EDITION_ASSET, EDITION_STEPS
from macro_assets.editions.making import Draft
from macro_assets.editions.snapshot import EditionSnapshot, edition_snapshot
from macro_assets.topics import POOL
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.parquet import conform
from macro_assets.warehouse.records import Result
from macro_assets.warehouse.rows import published_rows
from macro_assets.warehouse.schema import Schema


@contextmanager
def preview(
    folder: Folder, draft: Draft, schema: Schema, published_at: datetime, custom_settings: str = ""
) -> Iterator[EditionSnapshot]:
    """Yield the database as it will be once the draft, which must be new, is published."""
    result, vintage = draft.results[EDITION_ASSET], draft.new.manifest.vintage
    assert isinstance(result, Result)
    number = result.details["follows"] + 1
    about = {
        "vintage": vintage,
        "published_at": published_at.replace(tzinfo=None),
        "withdrawn": False,
    }
    rows = {
        name: published_rows(
            schema, name, [(conform(schema.tables[name], table), about | {"edition": number})]
        )
        for name, table in result.tables.items()
        if name in schema.tables and len(table)
    }
    with edition_snapshot(folder.root, vintage) as published:
        yield published.show(
            schema, rows, draft.new.withdraws, (*POOL, *EDITION_STEPS), custom_settings
        )
