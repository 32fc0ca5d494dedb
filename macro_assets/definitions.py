"""Dagster's entry point. MACRO_WAREHOUSE and MACRO_CONFIG are read when it loads, not on import."""

import os
from pathlib import Path

import dagster as dg

from macro_assets.orchestration.factory import build_definitions
from macro_assets.registry import load_settings


@dg.definitions
def defs() -> dg.Definitions:
    config = os.environ.get("MACRO_CONFIG")
    warehouse = Path(os.environ.get("MACRO_WAREHOUSE") or "data_warehouse")
    return build_definitions(warehouse, load_settings(Path(config) if config else None))
