"""Toy topics that need no data and no sampler, and a warehouse to run them in."""

from functools import partial

import pandas as pd

from macro_assets.engine.publishing import publish_vintage
from macro_assets.engine.registry import Registry
from macro_assets.engine.runner import run_step, run_variant, save_sources
from macro_assets.engine.settings_file import parse_settings
from macro_assets.engine.step import Step
from macro_assets.engine.topic import Setting, Topic, Variable, Variants
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.records import Result
from macro_assets.warehouse.store import Store
from macro_assets_tests.support import query

LEVEL = {"level": Variable("Level", "points")}


def estimate(model, median, variable="level"):
    row = {"model": [model], "variable": variable, "period": "2025Q4", "median": median}
    return Result({"estimates": pd.DataFrame(row).assign(hdi_low=0, hdi_high=9)}, model=model)


def step(name, median, model=None, **options):
    return Step(name, name, lambda _: estimate(model or name, median), "toys", name, **options)


def topic(*steps, name="toys", **options):
    return Topic(name, steps, variables=LEVEL, **options)


def _variant(name, context):
    return estimate(name, context.settings[f"variants.{name}"])


def _variant_steps(name):
    run, read = partial(_variant, name), (f"variants.{name}",)
    return (Step(f"variant.{name}.fit", name, run, "toys", "variants", settings=read),)


WITH_VARIANTS = topic(
    name="first",
    variants=(Variants("variants", "Variants.", "toys", "variants", "variant", _variant_steps),),
    settings={"variants": Setting({}, "Each one's median.", dict[str, float])},
)


class Toys:
    def __init__(self, root, vintage="2025Q4"):
        self.root, self.store = root, Store(Folder(root), vintage)
        self.store.folder.claim(simulated=False)

    def run(self, *topics, only=(), **values):
        """Returns the published estimates."""
        known = Registry(topics)
        settings, chosen = parse_settings(values, known), known.select(only)
        save_sources(self.store, Result(details={"kind": "as_published"}), known)
        for name in [name for name in known.steps if name in chosen]:
            run_step(known.steps[name], self.store, settings, known)
        for family in [family for family in known.families if family.asset in chosen]:
            for name in family.names(settings):
                list(run_variant(family, name, self.store, settings, known))
        publish_vintage(self.store.folder, self.store.vintage, known)
        return self.rows("SELECT model, median FROM estimates ORDER BY ALL")

    def rows(self, sql):
        return list(query(self.root, sql).itertuples(index=False, name=None))

    @property
    def history(self):
        return self.rows("SELECT model, median FROM estimates_history ORDER BY ALL")
