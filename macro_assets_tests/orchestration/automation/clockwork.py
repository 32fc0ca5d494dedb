"""The daemon's part, played by hand against a clock that the test sets."""

import uuid
from datetime import datetime
from functools import cache
from pathlib import Path

import dagster as dg

from macro_assets.orchestration.automation import automation
from macro_assets.orchestration.factory import build_definitions
from macro_assets.orchestration.instance import open_instance
from macro_assets.registry import Settings
from macro_assets.sources.live.settings import WatchSettings
from macro_assets.warehouse.layout import Folder


@cache
def _jobs():
    """Only for Dagster to check requests against, so one serves every warehouse."""
    settings = Settings(watch=WatchSettings(releases=False))
    return build_definitions(Path("unused"), settings).get_repository_def()


class Clockwork:
    def __init__(self, publishers, warehouse, **watch):
        self.publishers, self.folder = publishers, Folder(warehouse)
        self.settings = Settings(live=publishers.settings(), watch=WatchSettings(**watch))
        self.instance = open_instance(self.folder)
        self.now = None
        publishers.clock = lambda: self.now
        self.restart()

    def restart(self):
        """The worst restart: new sensors, with their cursors lost."""
        self.automation = automation(self.folder, self.settings, lambda: self.now)
        self.cursors = {}

    def tick(self, moment, name="abs_releases"):
        """Returns the run requests; `said` and `checks` hold the rest."""
        self.now = datetime.fromisoformat(moment)
        self.publishers.requests.clear()
        [sensor] = [each for each in self.automation.sensors if each.name == name]
        context = dg.build_sensor_context(
            self.instance,
            self.cursors.get(name),
            repository_def=_jobs(),
            instance_ref=self.instance.get_ref(),
        )
        result = sensor.evaluate_tick(context)
        self.cursors[name], self.said = result.cursor, result.skip_message or ""
        self.checks = {each.asset_key.to_user_string(): each for each in result.asset_events}
        return list(result.run_requests or ())

    def schedule_tick(self, moment):
        context = dg.build_schedule_context(
            self.instance,
            datetime.fromisoformat(moment),
            repository_def=_jobs(),
        )
        result = self.automation.schedules[0].evaluate_tick(context)
        self.said = result.skip_message or ""
        return list(result.run_requests or ())

    def record(self, request, status):
        """Enter a run in the instance without executing it."""
        return self.instance.add_run(
            dg.DagsterRun(
                request.job_name or "update_vintage",
                str(uuid.uuid4()),
                run_config=request.run_config,
                asset_selection=request.asset_selection and set(request.asset_selection),
                status=dg.DagsterRunStatus[status],
                tags=request.tags,
            )
        )

    def execute(self, request, only=()):
        selection = [dg.AssetKey(name) for name in only] or request.asset_selection
        definitions = build_definitions(self.folder.root, self.settings)
        return definitions.resolve_job_def(request.job_name or "update_vintage").execute_in_process(
            {**request.run_config, "loggers": {"console": {"config": {"log_level": "CRITICAL"}}}},
            self.instance,
            partition_key=request.partition_key,
            asset_selection=selection,
            tags=request.tags,
            raise_on_error=False,
        )


def sources_of(request):
    return request.run_config["ops"]["source_files"]["config"]["sources"]
