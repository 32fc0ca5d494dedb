"""The two things that assets need from outside: a warehouse and the settings."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Self

import dagster as dg
from pydantic import Field

from macro_assets.common.settings import parse_quarter
from macro_assets.orchestration.launchpad import config_schema
from macro_assets.orchestration.settings import Settings
from macro_assets.orchestration.settings_file import parse_settings
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.locks import holding
from macro_assets.warehouse.store import Store

PARTITION_TAG = "dagster/partition"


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
        self.folder.is_simulated()  # refuses a newer format
        with ExitStack() as stack:
            if context.run and (partition := context.run.tags.get(PARTITION_TAG)):
                stack.enter_context(holding(self.folder, parse_quarter(partition)))
            yield self


def settings_resource(defaults: Settings) -> dg.ResourceDefinition:
    return dg.ResourceDefinition(
        lambda context: parse_settings(context.resource_config),
        config_schema=config_schema(Settings, defaults),
        description="The same settings as the TOML file; see docs/settings.md.",
    )
