"""One folder for each model: its steps, tables, report sections, labels and units."""

from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from macro_assets.engine.registry import Registry
    from macro_assets.forecasting.pool import Pool

POOL = {"outlook": 1, "var": 1}
"""The weight of each pooled model. Its topic has its name, as does the folder in `models/` whose
`forecasting.py` holds its `MODEL`. The first is the lead."""
TOPICS = (
    "data",
    *POOL,
    "pooled",
    "nairu",
    "expectations",
    "growth",
    "markov",
    "dsge",
    "history",
    "criticism",
)
"""Each is a folder whose `topic.py` holds a `TOPIC`. Models are shown in this order."""


@cache
def model_registry() -> "Registry":
    """Import the topics on first use, so that their own modules may name this function."""
    from macro_assets.engine.registry import Registry

    return Registry(tuple(import_module(f"{__name__}.{name}.topic").TOPIC for name in TOPICS))


def registry() -> "Registry":
    """Return `macro_assets.registry.registry()`, which earlier releases' programs look for here."""
    whole: Registry = import_module("macro_assets.registry").registry()
    return whole


@cache
def pool() -> "Pool":
    """Import the pooled models. A step must hold the result, for its code version to cover them."""
    from macro_assets.forecasting.pool import Pool

    models = (import_module(f"macro_assets.models.{name}.forecasting").MODEL for name in POOL)
    return Pool(tuple(models), tuple(POOL.values()))
