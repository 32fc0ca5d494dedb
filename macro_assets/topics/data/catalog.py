"""The `catalog` table."""

from pathlib import Path

import pandas as pd

from macro_assets.sources.catalog import CATALOG
from macro_assets.transforms.registry import DEPENDENT_TRANSFORMS, TRANSFORMS
from macro_assets.warehouse.schema import TableSpec, text


def _catalog_rows(_: Path) -> pd.DataFrame:
    sources = [
        (
            *(spec.name, spec.description, spec.unit, spec.frequency),
            *(spec.table.release.publisher, spec.series_id, spec.table.name),
        )
        for spec in CATALOG
    ]
    derived = {each.name: (each.description, each.unit) for each in TRANSFORMS}
    transforms = [
        (name, description, unit, "quarterly", "macro_assets", None, None)
        for name, (description, unit) in (derived | DEPENDENT_TRANSFORMS).items()
    ]
    return pd.DataFrame(
        [*sources, *transforms], columns=[each.name for each in CATALOG_TABLE.columns]
    )


CATALOG_TABLE = TableSpec(
    "catalog",
    "Every source series and transform",
    (
        text("name", "The name used in the series table and in Dagster", key=True),
        text("description", "What it measures"),
        text("unit", "Its unit"),
        text("frequency", "monthly, quarterly, half_yearly or annual"),
        text("publisher", "Who publishes it; macro_assets for a transform"),
        text("series_id", "The publisher's ID; null for a transform"),
        text("source_table", "The publisher's table; null for a transform"),
    ),
    load=_catalog_rows,
)
