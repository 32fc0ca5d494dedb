"""Sensors, schedules and freshness checks."""

import dagster as dg

from macro_assets.orchestration.automation.drop_folder import dropped_files_check
from macro_assets.orchestration.automation.freshness import freshness_checks
from macro_assets.orchestration.automation.schedule import quarterly_schedule
from macro_assets.orchestration.automation.sensors import (
    Clock,
    drop_sensor,
    record_sensor,
    release_sensor,
)
from macro_assets.registry import Settings
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.records import now


def automation(folder: Folder, settings: Settings | None, clock: Clock = now) -> dg.Definitions:
    """With no `settings` each tick reads the file, so none of them may decide what is defined."""
    return dg.Definitions(
        sensors=[
            each(folder, settings, clock) for each in (release_sensor, drop_sensor, record_sensor)
        ],
        schedules=[quarterly_schedule(folder, settings)],
        asset_checks=[freshness_checks, dropped_files_check],
    )
