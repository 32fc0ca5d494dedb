"""The models' topics with all that is built on them, and the settings that they make together."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from macro_assets.brief.section import TOPIC as BRIEF
from macro_assets.compat.update import TOPIC as UPDATE
from macro_assets.editions.topic import TOPIC as EDITIONS
from macro_assets.engine import settings_file
from macro_assets.engine.registry import Registry
from macro_assets.record.topic import TOPIC as RECORD
from macro_assets.topics import model_registry

__all__ = ["Settings", "load_settings", "parse_settings", "registry"]


@cache
def registry() -> Registry:
    return Registry((*model_registry().topics, EDITIONS, RECORD, BRIEF, UPDATE))


if TYPE_CHECKING:  # a type checker cannot see the topics' sections
    from macro_assets.engine.settings import CoreSettings as Settings
else:
    Settings = registry().settings


def load_settings(path: Path | None = None, warehouse: Path | None = None) -> Settings:
    """Read the settings in `path`. With none, read those in force for `warehouse`, if given."""
    if warehouse is not None:
        path = settings_file.find_settings(path, warehouse)
    return settings_file.load_settings(path, registry())


def parse_settings(values: Mapping[str, Any]) -> Settings:
    return settings_file.parse_settings(values, registry())
