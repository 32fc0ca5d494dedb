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
from macro_assets.warehouse.schema import TableSpec, View
from macro_assets.warehouse.snapshot import Snapshot


@dataclass(frozen=True)
class Variable:
    label: str
    unit: str


@dataclass(frozen=True)
class Setting:
    """A section of the settings."""

    default: Any
    description: str
    annotation: Any = None
    """Default: the type of `default`."""
    parameters: Callable[[], Mapping[str, Iterable[Parameter]]] | None = None
    """What its `priors` and `fixed` may name, for the launchpad: by subsection, or under ""."""


@dataclass(frozen=True)
class Variants:
    """Copies of a model that a user names in the settings, each published under that name."""

    asset: str
    """The one Dagster asset that builds them all, which `--only` also takes."""
    description: str
    group: str
    setting: str
    """The setting that holds them by name, such as `variants`."""
    prefix: str
    """Every step of a variant is called `<prefix>.<name>.<something>`."""
    steps: Callable[[str], tuple[Step, ...]]
    """One variant's steps, each after those that it reads."""
    label: str = "Variant {}"

    def names(self, settings: CoreSettings) -> list[str]:
        return list(setting_at(settings, self.setting))

    def name_in(self, asset: str) -> str | None:
        """The variant that an asset belongs to, if it is one of these."""
        prefix, _, rest = asset.partition(".")
        return rest.partition(".")[0] if prefix == self.prefix and rest else None


@dataclass(frozen=True)
class Headline:
    """The newest quarter of an estimate, as a row of the table that ends a run."""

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
    """Given all the settings, raises InputError for what their types alone cannot refuse."""
    tables: tuple[TableSpec, ...] = ()
    """Topics that write to one table may each list it."""
    views: tuple[View, ...] = ()
    sections: Mapping[int, blocks.Section] = field(default_factory=dict)
    """By their place in the report, lowest first."""
    models: Mapping[str, str] = field(default_factory=dict)
    """The label of each value that it writes in a `model` column."""
    reserved: tuple[str, ...] = ()
    """Patterns of names that no variant may have. Never add one after a release: a user's variant
    may have the name already. Without it, the variant keeps the name and the model stands aside."""
    variables: Mapping[str, Variable] = field(default_factory=dict)
    """What it writes to a table that has the UNIT column."""
    summary: Callable[[Snapshot], Iterable[SummaryLine]] | None = None
    thumbnails: Callable[[str, Mapping[str, pd.DataFrame]], Iterable[Chart]] | None = None
    """Charts for the Dagster UI, from the model and tables of one of its results."""
