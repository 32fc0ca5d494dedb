"""The Dagster definitions for one warehouse."""

from pathlib import Path

import dagster as dg

from macro_assets.orchestration.automation import automation
from macro_assets.orchestration.automation.sensors import poll_seconds
from macro_assets.orchestration.jobs import (
    OUTLOOK_JOB,
    PUBLISH_JOB,
    RECORD_JOB,
    UPDATE_JOB,
    publish_after_failure,
)
from macro_assets.orchestration.lost_runs import lost_runs_sensor
from macro_assets.orchestration.pipeline import all_assets
from macro_assets.orchestration.resources import WarehouseResource, settings_resource
from macro_assets.orchestration.today import with_links
from macro_assets.registry import Settings
from macro_assets.warehouse.layout import Folder


def build_definitions(
    warehouse: Path, settings: Settings | None = None, reports_url: str = ""
) -> dg.Definitions:
    """Build the definitions. With no `settings`, each tick and run reads the settings file."""
    folder = Folder(warehouse.resolve())
    pipeline = dg.Definitions(
        assets=dg.map_asset_specs(lambda spec: with_links(spec, folder, reports_url), all_assets()),
        jobs=[UPDATE_JOB, PUBLISH_JOB, OUTLOOK_JOB, RECORD_JOB],
        sensors=[
            publish_after_failure(folder),
            lost_runs_sensor(folder, poll_seconds(folder, settings)),
        ],
        resources={
            "warehouse": WarehouseResource(path=str(folder.root)),
            "settings": settings_resource(settings, checks_runs=True),
        },
        # A process for each step would cost more than the sampling does.
        executor=dg.in_process_executor,
    )
    return dg.Definitions.merge(pipeline, automation(folder, settings))
