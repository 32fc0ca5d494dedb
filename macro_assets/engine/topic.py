"""A topic: all that ties one model in. docs/extending.md has an example."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from macro_assets.engine.settings import CoreSettings
from macro_assets.engine.step import Step, setting_at
from macro_assets.inference.priors import Parameter
from macro_assets.report import blocks
from macro_assets.report.charts import Chart
from macro_assets.warehouse.schema import Archive, TableSpec, View
from macro_assets.warehouse.snapshot import Snapshot


@dataclass(frozen=True)
class Variable:
    label: str
    unit: str


@dataclass(frozen=True)
class Setting:
    """A topic adds this section to the settings."""

    default: Any
    description: str
    annotation: Any = None
    """By default this is the type of `default`."""
    parameters: Callable[[], Mapping[str, Iterable[Parameter]]] | None = None
    """This lists what `priors` and `fixed` may name in the launchpad, by subsection or under ""."""
    is_method: bool = True
    """If false, the pages show it themselves, and do not warn that it is not the default."""


@dataclass(frozen=True)
class Variants:
    """A user names copies of a model in the settings, and each is published under its name."""

    asset: str
    """This one Dagster asset builds them all, and `--only` also takes its name."""
    description: str
    group: str
    setting: str
    """This setting, such as `variants`, holds them by name."""
    prefix: str
    """Every step of a variant is called `<prefix>.<name>.<something>`."""
    steps: Callable[[str], tuple[Step, ...]]
    """This returns one variant's steps, each after those that it reads."""
    label: str = "Variant {}"

    def names(self, settings: CoreSettings) -> list[str]:
        return list(setting_at(settings, self.setting))

    def name_in(self, asset: str) -> str | None:
        """Return the variant that an asset belongs to, if it is one of these."""
        prefix, _, rest = asset.partition(".")
        return rest.partition(".")[0] if prefix == self.prefix and rest else None


@dataclass(frozen=True)
class Headline:
    """The newest quarter of this estimate is a row of the table that ends a run."""

    label: str
    model: str
    variable: str


SummaryLine = Headline | str | blocks.Table
"""Every topic's headlines make one table. Text and tables follow it, topic by topic."""


@dataclass(frozen=True)
class Topic:
    name: str
    steps: tuple[Step, ...] = ()
    variants: tuple[Variants, ...] = ()
    settings: Mapping[str, Setting] = field(default_factory=dict)
    check_settings: Callable[[Any], None] | None = None
    """This takes all the settings, and raises InputError for what their types cannot refuse."""
    tables: tuple[TableSpec, ...] = ()
    """Topics that write to one table may each list it."""
    views: tuple[View, ...] = ()
    sections: Mapping[int, blocks.Section] = field(default_factory=dict)
    """Each key is the section's place in the report, lowest first."""
    models: Mapping[str, str] = field(default_factory=dict)
    """This labels each value that the topic writes in a `model` column."""
    reserved: tuple[str, ...] = ()
    """No variant's name may match these patterns. Never add one after a release, since a variant
    may have the name already. Without it, the variant keeps the name and the model stands aside."""
    variables: Mapping[str, Variable] = field(default_factory=dict)
    """The topic writes these variables to tables that have the UNIT column."""
    summary: Callable[[Snapshot], Iterable[SummaryLine]] | None = None
    thumbnails: Callable[[str, Mapping[str, pd.DataFrame]], Iterable[Chart]] | None = None
    """This draws charts for the Dagster UI from the model and tables of one result."""
    archive: Archive | None = None
    """This supplies the rows of those of its tables that no vintage fills."""
