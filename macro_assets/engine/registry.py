"""All that follows from a list of topics: steps, parts, tables, settings, sections and labels."""

import json
import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from graphlib import TopologicalSorter
from typing import Any, Self, TypeVar

from pydantic import Field, create_model

from macro_assets.common.errors import InputError
from macro_assets.common.text import suggest
from macro_assets.engine.code.version import code_version
from macro_assets.engine.intake import SOURCE_ASSET, store_sources
from macro_assets.engine.settings import CoreSettings
from macro_assets.engine.step import Step
from macro_assets.engine.topic import Topic, Variable, Variants
from macro_assets.report.blocks import Section
from macro_assets.warehouse.cache import read_cached, write_cached
from macro_assets.warehouse.core_tables import CORE
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.schema import InstalledCode, Schema

Declared = TypeVar("Declared")


def _by_name(kind: str, pairs: Iterable[tuple[str, Declared]]) -> dict[str, Declared]:
    found: dict[str, Declared] = {}
    for name, each in pairs:
        if found.setdefault(name, each) != each:
            raise ValueError(f"The {kind} {name} is declared twice, in different ways. Rename one.")
    return found


@dataclass(frozen=True)
class Registry:
    topics: tuple[Topic, ...]
    loose: tuple[Step, ...] = ()
    """These steps belong to no topic."""

    def including(self, steps: Iterable[Step]) -> Self:
        loose = tuple(step for step in steps if self.steps.get(step.name) is not step)
        return replace(self, loose=loose) if loose else self

    @cached_property
    def steps(self) -> dict[str, Step]:
        """Return the steps by name, each after those that it reads."""
        listed = [*(step for topic in self.topics for step in topic.steps), *self.loose]
        steps = _by_name("step", ((step.name, step) for step in listed))
        for step in listed:
            for name in set(step.upstream) - {SOURCE_ASSET, *steps}:
                raise ValueError(f"{step.name} reads {name}, which no step builds.")
        order = TopologicalSorter({step.name: step.upstream for step in listed}).static_order()
        return {name: steps[name] for name in order if name in steps}

    @cached_property
    def families(self) -> tuple[Variants, ...]:
        return tuple(family for topic in self.topics for family in topic.variants)

    def variant_of(self, asset: str) -> tuple[Variants, str] | None:
        found = ((family, name) for family in self.families if (name := family.name_in(asset)))
        return next(found, None)

    def asset_of(self, result: str) -> str:
        """Return the asset that builds a result. For a variant's, that is its family."""
        variant = self.variant_of(result)
        return variant[0].asset if variant else result

    def step(self, asset: str) -> Step | None:
        """Return the step that builds an asset, a variant's included, if this code has one."""
        if variant := self.variant_of(asset):
            family, name = variant
            return next((step for step in family.steps(name) if step.name == asset), None)
        return self.steps.get(asset)

    def builds(self, asset: str) -> bool:
        return asset == SOURCE_ASSET or self.step(asset) is not None

    def code_version(self, asset: str) -> str | None:
        """Return the checksum of the code that builds an asset, or None if nothing builds it."""
        if asset not in self._code_versions:
            step = self.step(asset)
            run = store_sources if asset == SOURCE_ASSET else step.run if step else None
            self._code_versions[asset] = code_version(run) if run else None
        return self._code_versions[asset]

    def recall_code_versions(self, folder: Folder) -> None:
        """Take the topics' code versions from the cache, since parsing the source is slow."""
        if cached := read_cached(folder, "code", self._topics_assets):
            self._code_versions.update(json.loads(cached))

    def keep_code_versions(self, folder: Folder) -> None:
        if read_cached(folder, "code", self._topics_assets) is None:
            versions = {asset: self.code_version(asset) for asset in self._topics_assets}
            write_cached(folder, "code", self._topics_assets, json.dumps(versions).encode(), most=1)

    @property
    def _topics_assets(self) -> list[str]:
        """A step with no topic may be in another package, whose edits the cache would not see."""
        return [SOURCE_ASSET, *(step.name for topic in self.topics for step in topic.steps)]

    @cached_property
    def _code_versions(self) -> dict[str, str | None]:
        return {}

    def holders(self, model: str) -> list[Step]:
        """Return the step of a built-in model's name, or else all the steps of its topic."""
        steps = [step for topic in self.topics if model in topic.models for step in topic.steps]
        return [step for step in steps if step.name == model] or steps

    def topic_of(self, asset: str) -> Topic | None:
        for topic in self.topics:
            is_variant = any(family.name_in(asset) for family in topic.variants)
            if is_variant or any(step.name == asset for step in topic.steps):
                return topic
        return None

    @cached_property
    def upstream(self) -> dict[str, tuple[str, ...]]:
        """Map each asset to those that it reads. A family of variants is one asset."""
        upstream = {SOURCE_ASSET: (), **{name: step.upstream for name, step in self.steps.items()}}
        for family in self.families:
            read = (name for step in family.steps("any") for name in step.upstream)
            upstream[family.asset] = tuple(dict.fromkeys(x for x in read if not family.name_in(x)))
        return upstream

    @cached_property
    def parts(self) -> dict[str, list[str]]:
        """Map each name that `--only` takes to the assets that it stands for."""
        parts: dict[str, list[str]] = {}
        for topic in (*self.topics, Topic("loose", self.loose)):
            for step in topic.steps:
                parts.setdefault(step.part, []).append(step.name)
            for family in topic.variants:
                parts.setdefault(family.asset, []).append(family.asset)
        return parts | {"publish": []}

    def select(self, only: Iterable[str] = ()) -> list[str]:
        """Return the named parts or assets and their inputs, or else all but those on request."""
        optional = {name for name, step in self.steps.items() if step.on_request}
        wanted = [] if only else [name for name in self.upstream if name not in optional]
        for name in only:
            if name not in self.parts and name not in self.upstream:
                close = suggest(name, [*self.parts, *self.upstream])
                hint = close if close.startswith("Did") else suggest(name, self.parts)
                raise InputError(f"--only {name} names no part or asset. {hint}")
            wanted += self.parts.get(name, [name])
        if wanted:  # the source series are published together or not at all
            wanted += self.parts.get("data", [])
        return self.with_upstream(wanted)

    def with_upstream(self, assets: Iterable[str]) -> list[str]:
        """Return those of the assets that are ours, and then all that they are built on."""
        found = [name for name in assets if name in self.upstream]
        for name in found:
            found += [each for each in self.upstream[name] if each not in found]
        return list(dict.fromkeys(found))

    @cached_property
    def urgent(self) -> frozenset[str]:
        """The urgent steps and all that they need."""
        names = [name for name, step in self.steps.items() if step.is_urgent]
        return frozenset(self.select(names) if names else ())

    def built_by(self, assets: Collection[str], settings: CoreSettings) -> list[str]:
        """Return the assets, and the steps of the variants among them."""
        families = [family for family in self.families if family.asset in assets]
        variants = (family.steps(name) for family in families for name in family.names(settings))
        return [*assets, *(step.name for steps in variants for step in steps)]

    @cached_property
    def variables(self) -> dict[str, Variable]:
        return _by_name("variable", (x for topic in self.topics for x in topic.variables.items()))

    @cached_property
    def models(self) -> dict[str, str]:
        """Map each model's name to its label."""
        return _by_name("model", (x for topic in self.topics for x in topic.models.items()))

    def is_reserved(self, name: str) -> bool:
        return any(re.fullmatch(each, name) for topic in self.topics for each in topic.reserved)

    @cached_property
    def present(self) -> InstalledCode:
        shown = {k for topic in self.topics for k, x in topic.settings.items() if not x.is_method}
        defaults = self.settings().model_dump(mode="json", exclude=shown)
        return InstalledCode(self.code_version, defaults)

    @cached_property
    def schema(self) -> Schema:
        tables = [*CORE.declared, *(table for topic in self.topics for table in topic.tables)]
        views = [view for topic in self.topics for view in topic.views]
        return Schema(
            tuple(_by_name("table", ((each.name, each) for each in tables)).values()),
            tuple(_by_name("view", ((each.name, each) for each in views)).values()),
            {name: variable.unit for name, variable in self.variables.items()},
            self.present,
            tuple(topic.archive for topic in self.topics if topic.archive),
        )

    @cached_property
    def sections(self) -> tuple[Section, ...]:
        placed = [each for topic in self.topics for each in topic.sections.items()]
        placed.sort(key=lambda each: each[0])
        return tuple(_by_name("report section", ((x.key, x) for _, x in placed)).values())

    @cached_property
    def settings(self) -> type[CoreSettings]:
        sections = _by_name("setting", (x for topic in self.topics for x in topic.settings.items()))
        fields: dict[str, Any] = {}
        for name, each in sections.items():
            if name in CoreSettings.model_fields:
                raise ValueError(f"The setting {name} belongs to no topic. Choose another name.")
            annotation = each.annotation or type(each.default)
            fields[name] = (annotation, Field(each.default, description=each.description))
        return create_model("Settings", __base__=CoreSettings, **fields)
