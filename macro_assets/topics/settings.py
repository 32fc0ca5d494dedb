"""All the settings, as the TOML file and Dagster's launchpad both give them."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from macro_assets.engine import settings_file
from macro_assets.topics import registry

__all__ = ["Settings", "load_settings", "parse_settings"]

if TYPE_CHECKING:  # a type checker cannot see the topics' sections
    from macro_assets.engine.settings import CoreSettings as Settings
else:
    Settings = registry().settings


def load_settings(path: Path | None) -> Settings:
    return settings_file.load_settings(path, registry())


def parse_settings(values: Mapping[str, Any]) -> Settings:
    return settings_file.parse_settings(values, registry())
