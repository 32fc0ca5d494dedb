"""Dagster's entry point. The environment is read when it loads, not on import."""

import os
from pathlib import Path

import dagster as dg

from macro_assets.orchestration.factory import build_definitions
from macro_assets.orchestration.report_server import URL_VARIABLE


@dg.definitions
def defs() -> dg.Definitions:
    warehouse = Path(os.environ.get("MACRO_WAREHOUSE") or "data_warehouse")
    return build_definitions(warehouse, reports_url=os.environ.get(URL_VARIABLE, ""))
