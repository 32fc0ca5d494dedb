"""An analyst's watched folder and Dagster UI, with the daemon's part played by hand."""

from datetime import UTC, datetime, timedelta

import dagster as dg

from macro_assets.orchestration.factory import build_definitions
from macro_assets.orchestration.jobs import QUIET
from macro_assets_tests.orchestration.automation.clockwork import Clockwork


class Desk(Clockwork):
    def __init__(self, publishers, warehouse, drop_folder):
        drop_folder.mkdir()
        super().__init__(publishers, warehouse, drop_folder=str(drop_folder), releases=False)
        self.drop_folder, self.now, self.warning = drop_folder, datetime.now(UTC), None
        definitions = build_definitions(warehouse, self.settings)
        self.job = definitions.resolve_implicit_global_asset_job_def()

    def tick(self):
        """Returns any run that the tick starts. `warning` is what the UI's check then shows."""
        requests = super().tick((self.now + timedelta(minutes=2)).isoformat(), "drop_folder")
        if check := self.checks.get("edition"):
            self.warning = None if check.passed else check.description
        return self.execute(*requests) if requests else None

    def settle(self):
        assert self.tick() is None
        return self.tick()

    def drop(self, *rows, name="jobs.csv"):
        (self.drop_folder / name).write_text("\n".join(["series_id,period,value", *rows, ""]))
        return self.settle()

    def materialise(self, assets, settings=None, tags=None):
        return self.job.execute_in_process(
            {**QUIET, "resources": {"settings": {"config": settings or {}}}},
            self.instance,
            partition_key=self.folder.vintages()[-1],
            asset_selection=[dg.AssetKey(name) for name in assets],
            tags=tags,
            raise_on_error=False,
        )

    def log_of(self, run):
        entries = self.instance.all_logs(run.run_id)
        details = (getattr(each.dagster_event, "event_specific_data", None) for each in entries)
        errors = [str(each.error) for each in details if getattr(each, "error", None)]
        return "\n".join([*(each.user_message for each in entries), *errors])
