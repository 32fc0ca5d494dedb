"""The way back from a model's inputs to the publishers' series."""

from pathlib import Path

import pandas as pd

from macro_assets.sources.catalog import BY_NAME
from macro_assets.topics import model_registry
from macro_assets.transforms.registry import DEPENDENT_TRANSFORMS, TRANSFORMS
from macro_assets.warehouse.schema import STALE, VINTAGE, TableSpec, View, text


def _source_rows(_: Path) -> pd.DataFrame:
    behind = model_registry().with_upstream
    names = behind([*BY_NAME, *(each.name for each in TRANSFORMS), *DEPENDENT_TRANSFORMS])
    rows = [(name, source) for name in names for source in behind([name]) if source in BY_NAME]
    return pd.DataFrame(sorted(rows), columns=["series", "source_series"])


SERIES_SOURCES = TableSpec(
    "series_sources",
    "The source series that each series may be made from, through any transforms and models",
    (
        text("series", "A series or transform in catalog, or a model that one reads", key=True),
        text("source_series", "As named in catalog. A source series is its own source", key=True),
    ),
    load=_source_rows,
)

MODEL_INPUT_SOURCES = View(
    "model_input_sources",
    "Each model input, traced to the publishers' series. Join provenance for the files",
    """
    SELECT vintage, model, input.name, input.series, source_series, description, publisher,
           series_id, stale
    FROM model_input_series AS input
    JOIN series_sources USING (series)
    JOIN catalog ON catalog.name = source_series
    """,
    {
        "vintage": VINTAGE.comment,
        "model": "The model, or the name of a variant",
        "name": "The input, as in model_inputs",
        "series": "The series, transform or model's estimate that it is computed from",
        "source_series": "A source series behind that, as named in catalog and provenance",
        "description": "What the source series measures",
        "publisher": "Who publishes it",
        "series_id": "The publisher's ID; provenance names any stand-in",
        "stale": STALE.comment,
    },
)
