"""A step: one function from its declared inputs and settings to one asset's result."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from macro_assets.common.periods import by_period, parse_periods
from macro_assets.engine.settings import CoreSettings
from macro_assets.inference.evidence import Evidence
from macro_assets.inference.posterior import Posterior
from macro_assets.inference.seeds import derive_seed
from macro_assets.warehouse.records import Record
from macro_assets.warehouse.store import Store


@dataclass(frozen=True)
class AssetCheck:
    """A Dagster check passes when all of the result's checks that it covers do."""

    name: str
    description: str
    blocking: bool = True
    covers: tuple[str, ...] = ()
    """By default it covers the check of the same name."""


@dataclass(frozen=True)
class Step:
    name: str
    description: str
    run: Callable[..., Any]
    """It takes a Context and returns a Result, unless the step's asset calls it in another way."""
    group: str
    """This is the step's group in Dagster's lineage."""
    part: str
    """`--only` chooses the step by this name."""
    inputs: tuple[str, ...] = ()
    settings: tuple[str, ...] = ()
    """The step reads these sections or keys, such as `sampling` or `nairu.anchor`."""
    checks: tuple[AssetCheck, ...] = ()
    after: tuple[str, ...] = ()
    """The step reads only a part of these assets, so it always runs, and must be quick."""
    elsewhere: Callable[[Store], dict[str, str]] | None = None
    """This returns the data versions read from other vintages, keyed as in `Recipe.elsewhere`."""
    batch: str | None = None
    """Steps in one batch share a Dagster op, which saves the overhead of one each."""
    slow: bool = False
    """Slow steps are announced, and take a slot in the `sampling` pool."""
    metadata: Mapping[str, str] = field(default_factory=dict)
    on_request: bool = False
    """If true, the step runs only when it or its part is named, or a named step needs it."""
    frees_gil: bool = False
    """If true, the step does little but run the banded sampler, so others may run beside it."""
    accepts_late_series: bool = False
    """It runs although a source series among its inputs ends before the vintage."""
    may_be_late: tuple[str, ...] = ()
    """This is the same, for these series alone."""
    is_urgent: bool = False
    """A run builds this step, and all that it needs, before any other."""
    evidence: Callable[[Any, pd.DataFrame, Posterior, Any], Evidence] | None = None
    """A fit has this for ArviZ. It takes the last of its settings as JSON, its `model_inputs`, its
    posterior and a random generator."""

    @property
    def upstream(self) -> tuple[str, ...]:
        return (*self.inputs, *self.after)


def setting_at(settings: CoreSettings, path: str) -> Any:
    value: Any = settings
    for key in path.split("."):
        value = value[key] if isinstance(value, dict) else getattr(value, key)
    return value


@dataclass
class Context:
    """A step sees only what it declares, so that its recipe covers all that it depends on."""

    store: Store
    records: Mapping[str, Record]
    settings: Mapping[str, Any]
    used_seed: int | None = None
    monthly: Collection[str] = ()
    """These series are monthly. If imported, a new one would change every step's code."""

    @property
    def vintage(self) -> pd.Period:
        return pd.Period(self.store.vintage, "Q")

    def seed(self, model: str) -> int:
        """Return the model's seed. The step must declare `sampling` or `sampling.seed`."""
        sampling = self.settings.get("sampling")
        base = sampling.seed if sampling else self.settings["sampling.seed"]
        self.used_seed = derive_seed(base, model, self.vintage)
        return self.used_seed

    def table(self, asset: str, table: str) -> pd.DataFrame:
        """Return an upstream asset's rows of a table, which are empty if it has none."""
        rows = self.store.table(self.records[asset], table)
        return pd.DataFrame(columns=["period", "value"]) if rows is None else rows

    def series(self, name: str) -> pd.Series:
        """Return an upstream series, which is empty if it is optional and the sources lack it."""
        rows = self.table(name, "series")
        by_month = "Q" not in rows["period"].iloc[0] if len(rows) else name in self.monthly
        periods = parse_periods(rows["period"], "M" if by_month else "Q")
        return pd.Series(rows["value"].to_numpy(float), periods)

    def all_series(self) -> dict[str, pd.Series]:
        return {name: self.series(name) for name in self.records}

    def estimates(self, asset: str, variable: str) -> pd.DataFrame:
        rows = self.table(asset, "estimates")
        return by_period(rows[rows["variable"] == variable] if len(rows) else rows)

    def model_inputs(self, asset: str) -> pd.DataFrame:
        rows = by_period(self.table(asset, "model_inputs"))
        return rows.pivot(columns="name", values="value").rename_axis(columns=None)

    def posterior(self, asset: str) -> Posterior:
        posterior = self.store.posterior(self.records[asset])
        if posterior is None:
            raise ValueError(f"{asset} has no posterior")
        return posterior


def series_rows(name: str, values: pd.Series) -> pd.DataFrame:
    periods = values.index.astype(str)
    return pd.DataFrame({"name": name, "period": periods, "value": values.to_numpy(float)})


def input_rows(model: str, data: pd.DataFrame) -> pd.DataFrame:
    """Return `model_inputs` rows. Missing values are kept, so the frame can be rebuilt whole."""
    wide = data.set_axis(data.index.astype(str)).rename_axis("period").reset_index()
    return wide.melt("period", var_name="name").assign(model=model)
