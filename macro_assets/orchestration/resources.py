"""The two things that assets need from outside: a warehouse and the settings."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import Self

import dagster as dg
from pydantic import Field

from macro_assets.common.settings import parse_quarter
from macro_assets.orchestration.background_fits import with_background_fits
from macro_assets.orchestration.cluster.tickets import TICKET_TAG, redeem_ticket
from macro_assets.orchestration.installed import REGISTRY
from macro_assets.orchestration.launchpad import config_schema, laid_over
from macro_assets.orchestration.lost_runs import PARTITION_TAG, alive
from macro_assets.orchestration.overviews import show_newest_vintage
from macro_assets.orchestration.run_scope import planned_assets, require_settings_applied
from macro_assets.registry import Settings, load_settings, parse_settings
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.locks import holding
from macro_assets.warehouse.migrations import upgrade
from macro_assets.warehouse.store import Store


class WarehouseResource(dg.ConfigurableResource):
    path: str = Field(description="The folder that holds the results.")

    @property
    def folder(self) -> Folder:
        return Folder(Path(self.path))

    def store(self, partition: str) -> Store:
        return Store(self.folder, parse_quarter(partition))

    @contextmanager
    def yield_for_execution(self, context: dg.InitResourceContext) -> Iterator[Self]:
        """A run holds its vintage throughout, so two runs never mix their results."""
        run, instance = context.run, context.instance
        if run and TICKET_TAG in run.tags:
            redeem_ticket(self.folder, run.run_id)
        upgrade(self.folder, REGISTRY.schema)
        with ExitStack() as stack:
            if run and instance and (partition := run.tags.get(PARTITION_TAG)):
                stack.enter_context(alive(self.folder, run.run_id))
                give_up = partial(_stop_if_cancelled, instance, run.run_id)
                stack.enter_context(holding(self.folder, parse_quarter(partition), give_up))
                stack.enter_context(with_background_fits(run))
            yield self
            if instance:
                show_newest_vintage(instance, self.folder)


def is_cancelled(instance: dg.DagsterInstance, run_id: str) -> bool:
    run = instance.get_run_by_id(run_id)
    stopped = (dg.DagsterRunStatus.CANCELING, dg.DagsterRunStatus.CANCELED)
    return run is not None and run.status in stopped


def _stop_if_cancelled(instance: dg.DagsterInstance, run_id: str) -> None:
    """Dagster holds signals back until a step starts, which a run that waits has not reached."""
    if is_cancelled(instance, run_id):
        raise dg.DagsterExecutionInterruptedError


def settings_resource(
    defaults: Settings | None, checks_runs: bool = False
) -> dg.ResourceDefinition:
    """Lay a run's config over `defaults`, or with none over the settings file as it then is."""

    def settings_of(context: dg.InitResourceContext) -> Settings:
        usual = defaults or load_settings(warehouse=context.resources.warehouse.folder.root)
        settings = parse_settings(laid_over(usual, context.resource_config))
        run, instance = context.run, context.instance
        if checks_runs and run and instance and PARTITION_TAG in run.tags:
            store = context.resources.warehouse.store(run.tags[PARTITION_TAG])
            require_settings_applied(planned_assets(instance, run), store, settings, usual)
        return settings

    return dg.ResourceDefinition(
        settings_of,
        required_resource_keys={"warehouse"} if checks_runs or defaults is None else None,
        config_schema=config_schema(Settings, defaults),
        description="A key that is left out has its value in the settings file; see docs/guide.md.",
    )
