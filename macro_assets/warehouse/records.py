"""What a step returns, and the record that is kept of it."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Any

import pandas as pd
from pydantic import BaseModel, ConfigDict

from macro_assets.common.checks import Check
from macro_assets.inference.posterior import Posterior

STOOD_ASIDE = "stood_aside"
"""This warning marks the empty result of a step whose model's name a user's variant has."""
WAITING, WAITING_FOR = "waiting", "Waiting for "
"""The warning on the empty result of a step that reads a late series, and how its detail starts."""


def digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True, default=str).encode()).hexdigest()


def now() -> datetime:
    return datetime.now(UTC)


@dataclass(frozen=True)
class Result:
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    """Rows are keyed by table. A name that starts with `_` is working data, never published."""
    checks: tuple[Check, ...] = ()
    notices: tuple[str, ...] = ()
    model: str | None = None
    posterior: Posterior | None = None
    details: Mapping[str, Any] = field(default_factory=dict)
    together_with: Mapping[str, str] = field(default_factory=dict)
    """These assets, at these data versions, are published with this one or not at all."""


class Stored(BaseModel):
    model_config = ConfigDict(frozen=True)


class StoredFile(Stored):
    path: str
    """The path is relative to the warehouse. It holds the checksum, so a file never changes."""
    sha256: str


class Recipe(Stored):
    """A recipe is everything that a result depends on. The same recipe gives the same result."""

    inputs: dict[str, str]
    """This maps each input asset to its data version."""
    settings: dict[str, Any]
    code_version: str
    elsewhere: dict[str, str] = {}
    """These inputs come from other vintages, as `2024Q4/nairu`, or `nairu` for the previous one."""


class Record(Stored):
    asset: str
    vintage: str
    recipe: Recipe
    seed: int | None = None
    data_version: str = ""
    tables: dict[str, StoredFile] = {}
    model: str | None = None
    posterior: StoredFile | None = None
    checks: tuple[Check, ...] = ()
    notices: tuple[str, ...] = ()
    details: dict[str, Any] = {}
    together_with: dict[str, str] = {}
    libraries: dict[str, str] = {}
    """A library's new version refits nothing, so these versions are no part of the recipe."""
    completed: bool = True
    """This is false if the step raised an error, in which case the same recipe is tried again."""

    @property
    def faults(self) -> list[Check]:
        return [check for check in self.checks if check.blocking and not check.passed]

    @property
    def passed(self) -> bool:
        return self.completed and not self.faults

    @property
    def stood_aside(self) -> Check | None:
        return next((check for check in self.checks if check.name == STOOD_ASIDE), None)

    @property
    def waits_for(self) -> tuple[str, ...]:
        """The releases without which this result is empty."""
        details = (each.detail for each in self.checks if each.name == WAITING)
        return tuple(x for each in details for x in each.removeprefix(WAITING_FOR).split("; "))

    @property
    def files(self) -> list[StoredFile]:
        return [*self.tables.values(), *([self.posterior] if self.posterior else [])]
