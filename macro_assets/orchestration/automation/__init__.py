"""Sensors, schedules and freshness checks."""

import dagster as dg

from macro_assets.orchestration.settings import Settings
from macro_assets.warehouse.layout import Folder


def automation(folder: Folder, settings: Settings) -> dg.Definitions:
    return dg.Definitions()
