"""Dagster's entry point. MACRO_WAREHOUSE is read when it loads, not on import."""

import os
from pathlib import Path

import dagster as dg

from macro_assets.orchestration.factory import build_definitions


@dg.definitions
def defs() -> dg.Definitions:
    return build_definitions(Path(os.environ.get("MACRO_WAREHOUSE") or "data_warehouse"))
