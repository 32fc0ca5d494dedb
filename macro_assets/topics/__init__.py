"""One folder for each model: its steps, tables, report sections, labels and units."""

from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from macro_assets.engine.registry import Registry

TOPICS = (
    "data",
    "outlook",
    "var",
    "pooled",
    "update",
    "record",
    "nairu",
    "expectations",
    "growth",
    "markov",
    "dsge",
    "history",
    "criticism",
    "brief",
)
"""Each is a folder whose `topic.py` holds a `TOPIC`. Models are shown in this order."""


@cache
def registry() -> "Registry":
    """A function, so that a topic's own modules may use it while they are still being imported."""
    from macro_assets.engine.registry import Registry

    return Registry(tuple(import_module(f"{__name__}.{name}.topic").TOPIC for name in TOPICS))
